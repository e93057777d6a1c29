// <copy> and <move>. Which files arrive is worked out when the step is rehearsed; each is read only if it is looked at.

import { basename, join } from "node:path";
import { remembered } from "../../../common/collections.ts";
import { within } from "../../../common/paths.ts";
import { decodeLoosely } from "../../../syntax/decode.ts";
import { FILE_TIME_SLACK_MS } from "../../conditions/uptodate.ts";
import { paths } from "../../java/paths.ts";
import { ANY_SHAPE, type ExpandedElement } from "../../project/expanded-element.ts";
import type { Content, RehearsedFile } from "../../project/overlay/path-state.ts";
import { everyPath, exactly, type Reach, withContents } from "../../project/overlay/reach.ts";
import type { Rehearsal } from "../../project/overlay/rehearsal.ts";
import type { Resume } from "../../project/project.ts";
import { fileAt, fileIn, fileResource, locationOf, type Resource, resourceKey } from "../../project/resource.ts";
import type { Task } from "../../project/task.ts";
import { usesWithin } from "../../properties/expand-entries.ts";
import { attempt, known, Unknown } from "../../properties/unknown.ts";
import { keptTime, needNoRace } from "../../types/file-times.ts";
import { applyFilterChains } from "../../types/filters.ts";
import { applyFilterSets, tokenSetsFor } from "../../types/filterset.ts";
import { noteUse } from "../../types/first-use.ts";
import { isMapperTag, mapperIn } from "../../types/mappers.ts";
import { decodeTemplate } from "../../types/read-text.ts";
import { type Members, membersOfEach, removeEmptyFolders } from "./delete.ts";
import { type FileTask, rehearsed } from "./file-task.ts";
import { collectionReach } from "./reach.ts";
import { encodeText } from "./write-text.ts";

// biome-ignore format: a list of words reads best in rows
const COPY_ATTRIBUTES = [
  "file", "tofile", "todir", "overwrite", "force", "filtering", "flatten", "includeemptydirs", "failonerror", "quiet",
  "verbose", "encoding", "outputencoding", "enablemultiplemappings", "granularity", "preservelastmodified",
  "performgconfaileddelete",
];

const isOption = (tag: string): boolean => tag === "filterset" || tag === "filterchain" || isMapperTag(tag);
const collectionsIn = (node: ExpandedElement): ExpandedElement[] => node.children.filter(({ tag }) => !isOption(tag));

function singleTarget(node: ExpandedElement, file: string): string {
  return node.file("tofile") ?? join(node.needFile("todir"), basename(file));
}

/** Whether a mapper or a list of files has a name that may lead out of the target folder. */
function hasClimbingName(node: ExpandedElement): boolean {
  const climbs = (attribute: string): boolean => node.peek(attribute)?.includes("..") === true;
  return climbs("to") || climbs("files") || node.children.some(hasClimbingName);
}

/** Where a file goes, and the file that it must be newer than. They differ only for an absolute name. */
interface Destination {
  path: string;
  rival: string;
}

const plainly = (path: string): Destination[] => [{ path, rival: path }];

function targetsReached(node: ExpandedElement): Reach[] {
  if (hasClimbingName(node)) return [...everyPath(node), ...withContents(node.file("todir"))];
  const file = node.file("file");
  const isSingle = file !== undefined && collectionsIn(node).length === 0;
  return withContents(isSingle ? singleTarget(node, file) : (node.file("tofile") ?? node.needFile("todir")));
}

class Transfer {
  readonly #node: ExpandedElement;
  readonly #rehearsal: Rehearsal;
  readonly #resume: Resume;
  readonly #isMove: boolean;
  readonly #changesText: boolean;

  constructor(node: ExpandedElement, rehearsal: Rehearsal, resume: Resume) {
    this.#node = node;
    this.#rehearsal = rehearsal;
    this.#resume = resume;
    this.#isMove = node.tag === "move";
    const hasFilters =
      node.flag("filtering") || node.children.some(({ tag }) => tag === "filterset" || tag === "filterchain");
    // A move with no filter renames its file, whatever the encodings. Only under several names does it make copies.
    if (this.#isMove && node.has("outputencoding") && node.flag("enablemultiplemappings"))
      throw node.notEvaluated('a <move> to several names with an "outputencoding"');
    this.#changesText = hasFilters || (!this.#isMove && node.has("outputencoding"));
  }

  run(): void {
    const node = this.#node;
    const [file] = fileIn(node, "file");
    if (file?.kind() === "folder") this.#moveFolder(locationOf(file));
    else if (file) this.#transfer(file, plainly(singleTarget(node, locationOf(file))));
    const all = membersOfEach(collectionsIn(node), () => !node.flag("failonerror", true));
    if (all.length === 0) return;
    // A file that several collections hold is copied once, under its last name, unless it is mapped.
    const keyOf = (each: Resource): string => `${resourceKey(each)}\0${each.isMapped ? each.name : ""}`;
    const files = new Map(all.flatMap((members) => members.files).map((each) => [keyOf(each), each]));
    const folders = all.flatMap((members) => members.folders);
    this.#transferMembers({ files: [...files.values()], folders, unsure: all.flatMap((members) => members.unsure) });
  }

  #destinations({ name, file, hasNoBase }: Resource): Destination[] {
    const node = this.#node;
    if (node.has("tofile")) return plainly(node.needFile("tofile"));
    const map = mapperIn(node) ?? ((each: string) => [node.flag("flatten") ? basename(each) : each]);
    const names = map(file && hasNoBase ? file : name).slice(0, node.flag("enablemultiplemappings") ? undefined : 1);
    const folder = node.needFile("todir");
    const destinations = names.map((each) => ({ path: join(folder, each), rival: paths.resolve(folder, each) }));
    if (destinations.some(({ path }) => within(folder, path) === undefined))
      throw node.notEvaluated('a name that is mapped out of "todir"');
    return destinations;
  }

  #transferMembers({ files, folders, unsure }: Members): void {
    const node = this.#node;
    const keepsNames = !node.has("tofile") && !node.flag("flatten") && !mapperIn(node);
    if (this.#isMove && files.some(({ isMapped }) => isMapped)) throw node.notEvaluated("a <move> of mapped resources");
    for (const { name, path, cause } of unsure) {
      // It may be a folder, and where the files in that would go cannot be told if they are renamed.
      if (!keepsNames || this.#isInTry) throw cause;
      this.#rehearsal.makeUnknown({ path: join(node.needFile("todir"), name), isDeep: true }, cause, false);
      if (this.#isMove) this.#rehearsal.makeUnknown({ path, isDeep: true }, cause, true);
    }
    if (node.has("tofile") && files.length !== 1) this.#rehearsal.fail('"tofile" needs exactly one file');
    const basesByTarget = new Map<string, string>();
    for (const file of files) {
      const destinations = this.#destinations(file);
      const cause = attempt(() => {
        this.#transfer(file, destinations);
        this.#needOneBase(file, destinations, basesByTarget);
      });
      if (!(cause instanceof Unknown)) continue;
      if (this.#isInTry) throw cause;
      for (const { path } of destinations) this.#rehearsal.makeUnknown({ path, isDeep: false }, cause, false);
      for (const reach of exactly(this.#isMove ? file.file : undefined))
        this.#rehearsal.makeUnknown(reach, cause, true);
    }
    if (node.has("tofile")) return;
    if (!node.flag("includeemptydirs", true)) {
      if (this.#isMove && keepsNames && folders.some(({ name }) => name === "")) this.#doubtFolders(folders);
      return;
    }
    const moved: string[] = [];
    for (const folder of folders) {
      // A folder is never newer than itself.
      const isDue = ({ path, rival }: Destination): boolean => (this.#overwrites ? path : rival) !== folder.file;
      const due = this.#destinations(folder).filter(isDue);
      for (const { path } of due) this.#rehearsal.makeFolder(path);
      if (this.#isMove && due.length > 0) moved.push(locationOf(folder));
    }
    removeEmptyFolders(this.#rehearsal, moved);
  }

  /** Where it can, Ant moves a whole fileset by renaming its folder, which takes the empty folders along. */
  #doubtFolders(folders: Resource[]): void {
    const cause = this.#node.notEvaluated("whether <move> renames the folder of a whole fileset");
    for (const folder of folders) {
      this.#rehearsal.makeUnknown({ path: locationOf(folder), isDeep: false }, cause, true);
      for (const { path } of this.#destinations(folder))
        this.#rehearsal.makeUnknown({ path, isDeep: false }, cause, false);
    }
  }

  /** A `<trycatch>` must know whether the step fails, so nothing of it can be put off or left in doubt. */
  get #isInTry(): boolean {
    return this.#node.project.context.catching === true;
  }

  /** Ant takes the base folders in the order of a hash of their paths, so where two give one file, either may win. */
  #needOneBase(
    { file, name, hasNoBase, isMapped }: Resource,
    destinations: Destination[],
    bases: Map<string, string>,
  ): void {
    const folder = file && !hasNoBase ? file.slice(0, -name.length) : "";
    const base = isMapped && file ? file : folder;
    if (destinations.every(({ path }) => remembered(bases, path, () => base) === base)) return;
    throw this.#node.notEvaluated(`which of several files called ${name} is copied`);
  }

  get #overwrites(): boolean {
    return this.#node.flag("overwrite", this.#isMove);
  }

  #moveFolder(folder: string): void {
    const { project } = this.#node;
    if (!this.#isMove) this.#rehearsal.fail(`${folder} is a folder`);
    const target = singleTarget(this.#node, folder);
    if (within(project.sources.peekRealPath(folder), project.sources.peekRealPath(target)) !== undefined)
      throw this.#node.notEvaluated("moving a folder into itself");
    const move = (from: string, to: string): void => {
      this.#rehearsal.makeFolder(to);
      const entries = project.overlay.list(from);
      project.overlay.admitMembers(entries.length);
      for (const { name, kind, isLink } of entries) {
        if (isLink) throw this.#node.notEvaluated(`moving the symbolic link ${join(from, name)}`);
        if (kind() === "folder") move(join(from, name), join(to, name));
        else if (kind()) this.#transfer(fileResource(project, join(from, name)), plainly(join(to, name)));
      }
    };
    move(folder, target);
    this.#rehearsal.remove(folder);
  }

  /** Whether Ant would write the target. One on the disk that it would leave alone is noted. */
  #isDue({ file }: Resource, source: RehearsedFile, copy: RehearsedFile, target: string): boolean {
    const node = this.#node;
    const existing = this.#overwrites ? undefined : fileAt(node.project, target);
    if (!existing || (existing.original === target && node.project.sources.isOwnOutput(target))) return true;
    node.project.consultHost();
    needNoRace(node, file, target);
    const isDue =
      source.modified() - (node.has("granularity") ? node.long("granularity") : FILE_TIME_SLACK_MS) >
      existing.modified();
    const keptFile = { label: node.label, place: node, kept: existing.content, fresh: copy.content };
    if (!isDue && existing.template === target) node.project.overlay.keptFiles.set(target, keptFile);
    return isDue;
  }

  #transfer(resource: Resource, destinations: Destination[]): void {
    const node = this.#node;
    const rehearsal = this.#rehearsal;
    if (!resource.kind()) {
      if (node.flag("failonerror", true)) rehearsal.failWithout("file", locationOf(resource));
      return;
    }
    // A resource of text has read its references by now, and others do so when their bytes are asked for.
    const readSoFar = resource.file ? [] : [...node.project.uses];
    const content = (): Content => {
      const bytes = resource.bytes() as Uint8Array;
      return { bytes, uses: [...usesWithin(decodeLoosely(bytes, "utf-8"), readSoFar), ...node.project.uses] };
    };
    const source: RehearsedFile = resource.file
      ? (fileAt(node.project, resource.file) as RehearsedFile)
      : { kind: "file" as const, content: this.#lazily(content), modified: () => resource.modified() };
    const keepsTime = node.flag("preservelastmodified") || (this.#isMove && !this.#changesText);
    const modified = keepsTime ? () => keptTime(node, source.modified()) : () => rehearsal.overlay.now;
    const copy: RehearsedFile = this.#changesText
      ? {
          kind: "file",
          content: this.#lazily(() => this.#filtered(source, locationOf(resource))),
          modified,
          template: source.template,
        }
      : { ...source, modified };
    const due = destinations.filter(
      ({ path, rival }) => path !== resource.file && this.#isDue(resource, source, copy, rival),
    );
    if (this.#isInTry && this.#changesText && due.length > 0) copy.content();
    for (const { path } of due) rehearsal.put(path, copy);
    if (this.#isMove && resource.file && due.length > 0) rehearsal.remove(resource.file);
  }

  #lazily(read: () => Content): () => Content {
    return this.#rehearsal.lazily(() => this.#resume(read));
  }

  #filtered(source: RehearsedFile, path: string): Content {
    const node = this.#node;
    const { bytes, uses } = source.content();
    node.project.noteUses(uses);
    const tokenSets = tokenSetsFor(node);
    const recodes = node.has("outputencoding") && node.get("outputencoding") !== node.get("encoding");
    // With nothing to do, Ant copies the bytes, also those that are no valid text.
    if (tokenSets.length === 0 && node.named("filterchain").length === 0 && !recodes) return { bytes, uses };
    const text = decodeTemplate(node, bytes, source.original ?? path);
    const content = encodeText(node, applyFilterSets(node, tokenSets, applyFilterChains(node, text)), "outputencoding");
    this.#rehearsal.spend("rehearsed bytes", content.bytes.length);
    return content;
  }
}

const rehearse: FileTask["rehearse"] = (node, rehearsal, resume) => new Transfer(node, rehearsal, resume).run();

export const copy = rehearsed({ attributes: COPY_ATTRIBUTES, children: "*", reaches: targetsReached, rehearse });

export const move = rehearsed({
  attributes: COPY_ATTRIBUTES,
  children: "*",
  removes: "also",
  reaches: (node) => [
    ...targetsReached(node),
    ...withContents(node.file("file")),
    ...collectionsIn(node).flatMap(collectionReach),
  ],
  rehearse,
});

/** It changes no file itself, but every later copy that asks for `filtering`. */
export const filter: Task = {
  ...ANY_SHAPE,
  run(node, project) {
    if (node.has("filtersfile")) attempt(() => noteUse(node));
    const { globalFilters } = project.state;
    globalFilters.value = attempt(() => [...known(globalFilters.value), node]);
  },
};
