// Where each property is used, and what could set it, in all the text of one build: every target and macro, whether or
// not it was evaluated, and the files that any of them would load. It is built only when a command asks for it.

import { dirname } from "node:path";
import { addToGroup, groupBy, lazily, remembered } from "../../common/collections.ts";
import { matchesGlob } from "../../common/globs.ts";
import { placeKey } from "../../diagnostics/position.ts";
import type { FileSystem } from "../../sources/file-system.ts";
import { tokensIn } from "../../syntax/template.ts";
import { realPath } from "../../system/links.ts";
import { tryCall } from "../../system/system-errors.ts";
import { paths } from "../java/paths.ts";
import type { Element } from "../project/element.ts";
import type { Request, Resolution, TemplateRequest } from "../project/resolution.ts";
import type { Write } from "../properties/write.ts";
import { isSetByAnt } from "./ant-names.ts";
import { attributeOf, filesWrittenBy, tagOf } from "./elements.ts";
import { ByName, isPattern, type Load, type PossibleWrite, type Site, type TextUse } from "./mention.ts";
import { type FileScan, REFERENCE, referencesIn, scanBuildFile } from "./scan.ts";
import { Speller } from "./speller.ts";
import { possibleTemplatesIn, type StepContext, sureTemplatesOf } from "./templates.ts";
import { type Entry, filesFitting, readBuildFile, readEntries, readPlainText, readXmlNames } from "./text-files.ts";

export type Evaluated = Pick<
  Resolution,
  "baseDir" | "buildFiles" | "properties" | "writes" | "chain" | "propertyFiles"
> & { request?: Pick<Request, "templates">; inheritedFiles?: Element[] };

export class UseIndex {
  readonly uses = new ByName<TextUse>();
  readonly evaluatedWrites: Map<string, Write[]>;
  /** Those in the text. The evaluation's own writes are not repeated here. */
  readonly writes = new ByName<PossibleWrite>();
  readonly unset = new ByName<PossibleWrite>();
  /** The property files that a step would load, and that are not there. */
  readonly missingFiles = new Map<string, Load>();
  /** The property files that the evaluation did not load: those that a step names, and those that fit another stage. */
  readonly namedFiles = new Set<string>();
  readonly stageFiles = new Set<string>();
  readonly scans: FileScan[];
  /** Its scripts and third-party tasks. */
  readonly foreignSteps: Site[] = [];
  /** Whether it loads a file that cannot be read, or sets a name that could be any. */
  #hasUnseenWrites = false;
  readonly #evaluated: Evaluated;
  readonly #files: FileSystem;
  /** For each step that the evaluation reached, whether each file that it asked for was there. */
  readonly #wasFound = new Map<string, boolean[]>();
  readonly #loaded: Set<string>;
  /** The files that a step may write, so that what they hold now says little. */
  readonly #rewritten: () => Set<string>;

  constructor(evaluated: Evaluated, files: FileSystem) {
    this.#evaluated = evaluated;
    this.#files = files;
    this.evaluatedWrites = groupBy(evaluated.writes, ({ name }) => name);
    this.#loaded = new Set(evaluated.chain.filter(({ found }) => found).map(({ path }) => path));
    for (const { place, found } of evaluated.chain) if (place) addToGroup(this.#wasFound, placeKey(place), found);
    this.scans = [...new Set(evaluated.buildFiles)].map(scanBuildFile);
    this.#followImports();
    this.#adoptMacros(evaluated.inheritedFiles ?? []);

    const speller = this.#speller();
    const writtenBy = (site: Site): string[] =>
      filesWrittenBy(site.step).flatMap((file) => this.#pathsFor({ file, site }, speller));
    this.#rewritten = lazily(() => new Set(this.steps.flatMap(writtenBy)));
    for (const scan of this.scans) this.#addScan(scan, speller);
    for (const { entries } of new Set(evaluated.propertyFiles)) this.#addValues(entries, "optional", undefined);
    for (const load of this.scans.flatMap(({ loads }) => loads))
      if (load.kind !== "import") this.#addLoad(load, speller);
    for (const { expanding } of this.scans) for (const site of expanding) this.#addTemplates(site, speller);
    for (const template of evaluated.request?.templates ?? []) this.#addTokens(template);
  }

  get steps(): Site[] {
    return this.scans.flatMap(({ steps }) => steps);
  }

  /** Whether something unseen might set any name. */
  get isOpen(): boolean {
    return this.foreignSteps.length > 0 || this.#hasUnseenWrites;
  }

  /** Whether anything that can be seen could set the name. */
  maySet(name: string): boolean {
    return this.evaluatedWrites.has(name) || this.writes.has(name) || isSetByAnt(name);
  }

  hasLoadedFile(path: string): boolean {
    return this.#loaded.has(path);
  }

  hasBuildFile(path: string): boolean {
    return this.scans.some(({ steps }) => steps[0]?.root.source.path === path);
  }

  /** The targets with a step that may write to a path, or into a folder above it. */
  targetsWriting(path: string): string[] {
    const speller = this.#speller();
    const mayWrite = (site: Site): boolean => {
      const folder = attributeOf(site.step, "todir");
      const files = [...filesWrittenBy(site.step), ...(folder === undefined ? [] : [`${folder}/*`])];
      return files.some((file) => this.#pathsFor({ file, site }, speller).some((each) => matchesGlob(each, path)));
    };
    return [...new Set(this.steps.filter(mayWrite).flatMap(({ target }) => target ?? []))];
  }

  /** Every file that a step might expand, of which `uses` has read only some. A path may be a pattern. */
  possibleTemplates(): string[] {
    const speller = this.#speller();
    return possibleTemplatesIn(this.scans, (site) => this.#contextOf(site, speller));
  }

  isTested(name: string): boolean {
    return this.uses.get(name).some(({ kind }) => kind === "tested");
  }

  /** The names that are spelled out where they are set. */
  get setNames(): string[] {
    return [...this.evaluatedWrites.keys(), ...this.writes.named.keys()];
  }

  #speller(): Speller {
    const { properties, baseDir } = this.#evaluated;
    const written = new ByName<PossibleWrite>();
    for (const { writes } of this.scans) for (const write of writes) written.add(write);
    const settled = (name: string): string | undefined => {
      const value = name === "basedir" ? baseDir : properties.get(name)?.value;
      return typeof value === "string" ? value : undefined;
    };
    return new Speller(this.scans, settled, (name) => [
      ...written.get(name),
      ...this.writes.get(name).filter(({ value }) => value),
    ]);
  }

  #contextOf(site: Site, speller: Speller): StepContext {
    return { baseDir: this.#evaluated.baseDir, spell: (text) => speller.spell(text, site), files: this.#files };
  }

  /** Takes in the imports that the evaluation did not get to, as under a condition. */
  #followImports(): void {
    const speller = lazily(() => this.#speller());
    const seen = new Set(this.#evaluated.buildFiles.map(({ source }) => source.path));
    const followed = new Set<string>();
    // An array's iterator also visits what is added on the way.
    for (const { loads } of this.scans) {
      for (const load of loads.filter((each) => each.kind === "import" && !this.#isWhollyLoaded(each))) {
        for (const path of this.#pathsFor(load, speller()).filter((each) => !seen.has(each))) {
          seen.add(path);
          // Links can give one file ever more names, and under each its own imports may lead elsewhere.
          const real = realPath(path, this.#files);
          const root = followed.has(real) ? undefined : readBuildFile(this.#files, path);
          followed.add(real);
          if (root) this.scans.push(scanBuildFile(root));
          else this.#hasUnseenWrites = true;
        }
      }
    }
  }

  /** Takes in the macros and presets of the top build that a module calls, as their steps run in the module. */
  #adoptMacros(topFiles: readonly Element[]): void {
    if (topFiles.length === 0) return;
    const defined = new Set(this.scans.flatMap(({ definitions }) => [...definitions.keys()]));
    // An array's iterator also visits what is added on the way.
    for (const { calls } of this.scans) {
      for (const name of calls.keys()) {
        const root = topFiles.findLast((each) => scanBuildFile(each).definitions.has(name));
        const definition = root && scanBuildFile(root).definitions.get(name);
        if (definition && !defined.has(name)) this.scans.push(scanBuildFile({ ...root, children: [definition] }));
        defined.add(name);
      }
    }
  }

  #isWhollyLoaded({ site }: Load): boolean {
    return !site.isDeferred && this.#wasFound.get(placeKey(site.step))?.every(Boolean) === true;
  }

  #pathsFor({ kind, file = "*", site }: Pick<Load, "file" | "site"> & Partial<Load>, speller: Speller): string[] {
    const base = kind === "import" ? dirname(site.step.source.path) : this.#evaluated.baseDir;
    return speller.spell(file, site).map((name) => paths.resolve(base, name));
  }

  #addScan({ uses, writes, unset, calls, scripts }: FileScan, speller: Speller): void {
    for (const use of uses) {
      // A name that could be anything says nothing about any one name.
      for (const name of speller.spell(use.name, use.site))
        if (/[^*]/.test(name)) this.uses.add(name === use.name ? use : { ...use, name });
    }
    for (const write of writes) this.#addSpelled(write, speller);
    for (const each of unset) for (const name of speller.spell(each.name, each.site)) this.unset.add({ ...each, name });
    for (const site of scripts) this.foreignSteps.push(site);
    for (const [name, sites] of calls) this.#addCalls(name, sites, speller);
  }

  #addCalls(name: string, sites: Site[], speller: Speller): void {
    const definition = this.scans.map(({ definitions }) => definitions.get(name)).find(Boolean);
    const [preset] = definition && tagOf(definition) === "presetdef" ? definition.children : [];
    for (const site of definition ? [] : sites) this.foreignSteps.push(site);
    // What a preset sets or loads may be named at each of its uses.
    for (const site of preset && tagOf(preset) !== name ? sites : []) {
      const merged: Element = {
        ...site.step,
        name: preset?.name ?? name,
        children: [],
        attributes: [...site.step.attributes, ...(preset?.attributes ?? [])],
      };
      const { writes, loads } = scanBuildFile({ ...site.root, children: [merged] });
      for (const write of writes) this.#addSpelled({ ...write, site }, speller);
      for (const load of loads) this.#addLoad({ ...load, site }, speller);
    }
  }

  #addSpelled(write: PossibleWrite, speller: Speller): void {
    for (const name of speller.spell(write.name, write.site)) this.#addWrite({ ...write, name });
  }

  #addWrite(write: PossibleWrite): void {
    if (/[^*.]/.test(write.name)) this.writes.add(write);
    else this.#hasUnseenWrites = true;
  }

  #addValues(entries: readonly Entry[], kind: TextUse["kind"], site: Site | undefined): void {
    for (const entry of entries) {
      for (const name of referencesIn(entry.value))
        this.uses.add({ name, kind, place: entry, site, property: entry.name });
    }
  }

  #addLoad(load: Load, speller: Speller): void {
    const { kind, file, site } = load;
    const prefixes = speller.spell(load.prefix, site);
    const named = this.#isWhollyLoaded(load) ? [] : this.#pathsFor(load, speller);
    for (const path of named) this.#addFile(path, prefixes, load);
    const staged = kind === "properties" && file !== undefined ? this.#withAnyStage(file) : file;
    if (staged === file) return;
    const fitting = this.#pathsFor({ file: staged, site }, speller).map((path) => filesFitting(this.#files, path));
    this.#hasUnseenWrites ||= fitting.includes(undefined);
    const variants = fitting.flatMap((each) => each ?? []);
    for (const path of variants.filter((each) => !this.#loaded.has(each) && !named.includes(each))) {
      const entries = readEntries(this.#files, path);
      this.stageFiles.add(path);
      this.#hasUnseenWrites ||= !entries;
      this.#addEntries(entries ?? [], prefixes, site, true);
    }
  }

  /** A reference in a file's name, or one that gives a single folder's, stands for any value that someone may pass. */
  #withAnyStage(file: string): string {
    const isOneWord = (name: string): boolean =>
      /^\w[\w-]*$/.test(String(this.#evaluated.properties.get(name)?.value ?? ""));
    return file
      .replace(/\$\{[^}]*\}(?=[^/\\]*\.\w+$)/g, "*")
      .replace(/\$\{([^}]*)\}(?=[/\\][^/\\]*$)/, (whole, name) => (isOneWord(name) ? "*" : whole));
  }

  #addFile(path: string, prefixes: string[], load: Load): void {
    const { kind, site, isFiltered } = load;
    const read = kind === "xml" ? readXmlNames : readEntries;
    const entries = isPattern(path) ? undefined : read(this.#files, path);
    this.#addEntries(entries ?? [], prefixes, site, kind === "xml");
    if (entries && kind === "properties" && !this.#loaded.has(path)) this.namedFiles.add(path);
    if (entries && !isFiltered && !this.#rewritten().has(path)) return;
    if (kind === "properties" && !isPattern(path)) {
      if (!tryCall(() => this.#files.stat(path))) remembered(this.missingFiles, path, () => load);
      this.#hasUnseenWrites = true;
    } else
      for (const prefix of prefixes) this.#addWrite({ name: `${prefix}*`, place: site.step, site, isImplied: true });
  }

  #addEntries(entries: Entry[], prefixes: string[], site: Site, isImplied: boolean): void {
    for (const prefix of prefixes) {
      for (const entry of entries)
        this.#addWrite({ name: prefix + entry.name, value: entry.value, place: entry, site, isImplied });
    }
    // Entries may refer to each other, also under a prefix.
    this.#addValues(entries, isImplied || prefixes.some(Boolean) ? "indirect" : "optional", site);
  }

  #addTokens({ path, tokens }: TemplateRequest): void {
    const source = readPlainText(this.#files, path);
    for (const { name, offset } of source ? tokensIn(source.text, tokens) : [])
      if (source && name) this.uses.add({ name, kind: "optional", place: { source, offset }, site: undefined });
  }

  /** A template often has references that are meant for another program. */
  #addTemplates(site: Site, speller: Speller): void {
    for (const path of sureTemplatesOf(site.step, this.#contextOf(site, speller))) {
      const source = readPlainText(this.#files, path);
      for (const { 1: name, index } of source?.text.matchAll(REFERENCE) ?? [])
        if (source && name)
          this.uses.add({ name, kind: "optional", place: { source, offset: index }, site, isInTemplate: true });
    }
  }
}

const indexes = new WeakMap<Resolution, UseIndex>();

export const useIndexFor = (resolution: Resolution, files: FileSystem): UseIndex =>
  remembered(indexes, resolution, () => new UseIndex(resolution, files));
