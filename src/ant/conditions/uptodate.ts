import { paths } from "../java/paths.ts";
import { refuseMissing } from "../project/element.ts";
import type { ExpandedElement } from "../project/expanded-element.ts";
import { fileResource, type Resource } from "../project/resource.ts";
import { needNoRace } from "../types/file-times.ts";
import { isMapperTag, mapperIn } from "../types/mappers.ts";
import { listResources } from "../types/nested.ts";
import type { Condition } from "./table.ts";

/** Ant allows for coarse file times when it compares sets of files, though not for a single `srcfile`. */
export const FILE_TIME_SLACK_MS = process.platform === "win32" ? 1 : 1000;

function isUpToDate(node: ExpandedElement): boolean {
  const { project } = node;
  const map = mapperIn(node);
  const sets = node.children.filter(({ tag }) => !isMapperTag(tag));
  const [source, target] = [node.file("srcfile"), node.file("targetfile")];
  if ((source === undefined) === (sets.length === 0))
    node.refuse("<uptodate> needs either a srcfile or nested sources", "Give one of the two.");
  if (!target && !map) node.refuse("<uptodate> has no target", 'Add targetfile="…" or a mapper.');
  if (target && !fileResource(project, target).kind()) return false;

  const isCovered = (resource: Resource, name: string, base: string, slack: number): boolean =>
    (map ? map(name) : [target as string]).every((each) => {
      const path = paths.resolve(base, each);
      needNoRace(node, resource.file, path);
      const made = fileResource(project, path);
      return made.kind() !== undefined && made.modified() >= resource.modified() - slack;
    });
  if (source) {
    const resource = fileResource(project, source);
    if (!resource.kind()) refuseMissing("srcfile", source);
    return isCovered(resource, source, project.baseDir, map ? FILE_TIME_SLACK_MS : 0);
  }
  return sets.every((set) =>
    listResources(set).every((resource) => {
      const base = set.tag === "srcfiles" ? (resource.file as string).slice(0, -resource.name.length) : project.baseDir;
      return isCovered(resource, resource.name, base, FILE_TIME_SLACK_MS);
    }),
  );
}

export const uptodate: Condition = {
  attributes: ["property", "value", "srcfile", "targetfile"],
  children: "*",
  test: isUpToDate,
};
