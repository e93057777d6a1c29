// Finds the files that a build fills with its values, which `from` could keep current.

import { posix } from "node:path";
import { isTrue } from "../ant/java/strings.ts";
import type { Element } from "../ant/project/element.ts";
import { attributeOf, tagOf } from "../ant/uses/elements.ts";
import { scanBuildFile } from "../ant/uses/scan.ts";
import type { Build } from "../config/settings.ts";
import { plural } from "../diagnostics/diagnostic.ts";
import type { ResolvedBuild } from "../rules/rule.ts";

const MOST_LISTED = 12;

function fills(step: Element): boolean {
  const hasFilter = step.children.some((child) => ["filterset", "filterchain"].includes(tagOf(child)));
  return tagOf(step) === "copy" && (hasFilter || isTrue(attributeOf(step, "filtering") ?? ""));
}

/** Where the copies go, as the build spells that. NAME stands for the files that only a pattern picks. */
function destinations(step: Element): string[] {
  const [file, toFile, toFolder] = ["file", "tofile", "todir"].map((name) =>
    attributeOf(step, name)?.replaceAll("\\", "/"),
  );
  if (toFile !== undefined || toFolder === undefined) return [toFile ?? []].flat();
  const patterns = step.children
    .filter((child) => tagOf(child) === "fileset")
    .flatMap((set) => {
      const nested = set.children
        .filter((child) => tagOf(child) === "include")
        .flatMap((child) => attributeOf(child, "name") ?? []);
      const all = [...nested, ...(attributeOf(set, "includes")?.split(/[,\s]+/) ?? [])];
      return all.length > 0 ? all : "**";
    });
  const isMapped = step.children.some((child) => tagOf(child).endsWith("mapper"));
  const names = [...(file ? [posix.basename(file)] : []), ...patterns].map((name) =>
    isMapped || /[*?]|\/$/.test(name) ? "NAME" : name,
  );
  return names.map((name) => `${toFolder.replace(/\/$/, "")}/${name}`);
}

/** Under a profile that runs another build file, an output from this one could only fail. */
function pinFor(build: Build, everyBuild: readonly Build[]): string {
  const isOther = ({ folder, request }: Build): boolean =>
    folder === build.folder && String(request.files) !== String(build.request.files);
  return everyBuild.some(isOther) ? `, "profile": ${JSON.stringify(build.profile)}` : "";
}

export function remarksOnFilledFiles({ build, resolution }: ResolvedBuild, everyBuild: readonly Build[]): string[] {
  const pin = pinFor(build, everyBuild);
  const sites = resolution.buildFiles
    .flatMap((root) => scanBuildFile(root).steps)
    .filter(({ step, isDeferred }) => !isDeferred && fills(step));
  const lines = sites.flatMap(({ step, target }) =>
    destinations(step).map((from) => {
      const name = from.replace(/\$\{([^}]*)\}/g, "$1").replace(/^(\.*\/)+/, "");
      const entry = `{ "path": ${JSON.stringify(`filled/${name}`)}, "from": ${JSON.stringify(from)}${pin} }`;
      return `  ${entry}${target === undefined ? "" : `, with the target ${target}`}`;
    }),
  );
  const distinct = [...new Set(lines)];
  if (distinct.length === 0) return [];
  const rest = distinct.length > MOST_LISTED ? [`  and ${plural(distinct.length - MOST_LISTED, "more file")}`] : [];
  const hint = distinct.some((line) => line.includes("NAME"))
    ? ["  for NAME, put in the path of one of the copied files"]
    : [];
  return [
    'the build fills files; to keep one current, add its line to "outputs", and its target to "targets":',
    ...distinct.slice(0, MOST_LISTED),
    ...rest,
    ...hint,
    ...(pin
      ? []
      : ['  a profile with "targets" of its own needs the target too, unless "profile" pins the line to another']),
    "  init --hook then has git ignore the new file",
  ];
}
