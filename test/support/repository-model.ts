// A small repository of Ant modules, and the edits that people make to one. Each line knows which name it sets or
// uses, so the model can tell without antenv when a used name loses its last definition.

import type { Random } from "../../scripts/random.ts";
import { project } from "./harness.ts";

interface Line {
  text: string;
  sets?: string;
  /** The name that a step needs. */
  uses?: string;
  /** A repair deletes it. */
  isSlip?: boolean;
}

export interface Model {
  files: Map<string, Line[]>;
  modules: string[];
  /** Whether there is a top build, whose macro the modules call. */
  inherits: boolean;
  ignore: { rule: string; property: string }[];
  /** The lines of the file that git ignores. */
  personal: string[];
  /** Keeps new names apart. */
  serial: number;
}

export const PERSONAL_FILE = "local.properties";
export const PORTABLE_OUTPUT = "settings.json";
export const folderOf = (module: string): string => `modules/${module}`;

const STAGES = ["dev", "prod"];
const TEMPLATE = "filled.properties.in";
const SITE_TEMPLATE = "site.tpl";
const SHARED_FILES = ["common.xml", "shared.properties", TEMPLATE, ...STAGES.map((stage) => `${stage}.properties`)];
const TOP_MACRO =
  '<macrodef name="tidy"><attribute name="kind"/><sequential><delete dir="${@{kind}.dir}"/></sequential></macrodef>';
/** Far apart in spelling, so that only a mistyped name is near another. */
const WORDS = "harbour meadow lantern copper violet thistle granite walnut falcon saffron quarry juniper".split(" ");

const reference = (name: string): string => `\${${name}}`;
const entry = (name: string, value: string): Line => ({ text: `${name}=${value}`, sets: name });
const property = (name: string, value: string): Line => ({
  text: `<property name="${name}" value="${value}"/>`,
  sets: name,
});
const definitionFor = (path: string, name: string, value: string): Line =>
  path.endsWith(".xml") ? property(name, value) : entry(name, value);
const target = (name: string, step: string): string => `<target name="${name}">${step}</target>`;
const useInTarget = (name: string, used: string): Line => ({
  text: target(name, `<mkdir dir="${reference(used)}"/>`),
  uses: used,
});

function addModule(model: Model, module: string, loadsPersonalFile: boolean): void {
  model.modules.push(module);
  const own = [entry("app.title", module), entry("out.dir", "out"), entry("log.dir", "log")];
  model.files.set(`${folderOf(module)}/own.properties`, own);
  model.files.set(`${folderOf(module)}/build.xml`, [
    ...(loadsPersonalFile ? [{ text: `<property file="../../${PERSONAL_FILE}"/>` }] : []),
    { text: '<property file="own.properties"/>' },
    { text: '<import file="../../common.xml"/>' },
    useInTarget("prepare", "out.dir"),
    ...(model.inherits ? [{ text: target("tidy", '<tidy kind="log"/>'), uses: "log.dir" }] : []),
  ]);
}

export function firstModel(inherits: boolean): Model {
  const fill = `<copy file="../../${TEMPLATE}" tofile="build/filled.properties"><filterchain><expandproperties/></filterchain></copy>`;
  const files = new Map<string, Line[]>([
    [".gitignore", [{ text: ".env" }, { text: "*.local" }, { text: PERSONAL_FILE }]],
    [SITE_TEMPLATE, [{ text: "listen ${app.port};" }]],
    ["shared.properties", [entry("app.port", "80"), entry("cache.dir", "cache"), entry("upload.dir", "up")]],
    [TEMPLATE, [entry("app.url", "http://${server.host}:${app.port}")]],
    [
      "common.xml",
      [
        { text: '<property file="../../${stage}.properties"/>' },
        { text: '<property file="../../shared.properties"/>' },
        { text: fill },
        { text: '<property file="build/filled.properties"/>' },
        {
          text: '<macrodef name="make"><attribute name="dir"/><sequential><mkdir dir="@{dir}"/></sequential></macrodef>',
        },
        useInTarget("warm", "cache.dir"),
        useInTarget("publish", "upload.dir"),
      ],
    ],
  ]);
  for (const stage of STAGES) files.set(`${stage}.properties`, [entry("server.host", stage)]);
  const model: Model = { files, modules: [], inherits, ignore: [], personal: [], serial: 0 };
  addModule(model, "web", true);
  addModule(model, "api", false);
  return model;
}

/** The text of every file that is written by hand. */
export function render({ files, inherits, ignore, personal }: Model): Record<string, string> {
  const settings = {
    modules: [folderOf("*")],
    inherit: inherits,
    profiles: Object.fromEntries(STAGES.map((stage) => [stage, { defines: { stage } }])),
    outputs: [
      { path: ".env" },
      { path: PORTABLE_OUTPUT, portable: true, include: ["app.*"] },
      { path: "site.local", template: `../../${SITE_TEMPLATE}` },
      { path: "built.local", from: "build/filled.properties" },
    ],
    ignore,
  };
  const texts: Record<string, string> = { "antenv.json": JSON.stringify(settings, null, 2) };
  for (const [path, lines] of files) {
    const body = lines.map(({ text }) => text).join("\n");
    texts[path] = path.endsWith(".xml") ? project(body, "") : `${body}\n`;
  }
  if (inherits) texts["build.xml"] = project(TOP_MACRO, "");
  if (personal.length > 0) texts[PERSONAL_FILE] = `${personal.join("\n")}\n`;
  return texts;
}

const linesSeenBy = ({ files }: Model, module: string): Line[] =>
  [...files].flatMap(([path, lines]) =>
    SHARED_FILES.includes(path) || path.startsWith(`${folderOf(module)}/`) ? lines : [],
  );

/** The names that a module's steps use, that it could set before, and that it cannot set now. */
export function lostDefinitions(before: Model, after: Model, module: string): string[] {
  if (!before.modules.includes(module)) return [];
  const isSet = (model: Model, name: string): boolean => linesSeenBy(model, module).some(({ sets }) => sets === name);
  const isAccepted = (name: string): boolean =>
    after.ignore.some(({ rule, property }) => rule === "undefined-property" && property === name);
  return linesSeenBy(after, module)
    .flatMap(({ uses }) => uses ?? [])
    .filter((name) => isSet(before, name) && !isSet(after, name) && !isAccepted(name));
}

/** The moves that edits are made of. Each change returns a description of itself. */
class Editor {
  readonly model: Model;
  readonly random: Random;

  constructor(model: Model, random: Random) {
    this.model = model;
    this.random = random;
  }

  #file(pattern: RegExp): string {
    return this.random.pick([...this.model.files.keys()].filter((path) => pattern.test(path)));
  }

  buildFile = (): string => this.#file(/\.xml$/);
  propertyFile = (): string => this.#file(/\.properties(\.in)?$/);
  anyFile = (): string => this.#file(/\.(xml|properties|in)$/);
  newWord = (): string => `${this.random.pick(WORDS)}${++this.model.serial}.${this.random.pick(WORDS)}`;
  newName = (): string => `${this.random.pick(["app", "build"])}.${this.newWord()}`;

  #nameOfKind(kind: "sets" | "uses"): string {
    const names = [...this.model.files.values()].flat().flatMap((line) => line[kind] ?? []);
    return this.random.pick(names) ?? this.newName();
  }

  setName = (): string => this.#nameOfKind("sets");
  usedName = (): string => this.#nameOfKind("uses");
  mistypedName = (): string => this.setName().replace(/(.)(.)$/, "$2$1");

  add(path: string, line: Line): string {
    const lines = this.model.files.get(path) ?? [];
    const index = this.random.chance(0.75) ? lines.length : 0;
    this.model.files.set(path, lines.toSpliced(index, 0, line));
    return `${path}:${index + 1} gains ${line.text}`;
  }

  addSlip(path: string, line: Line): string {
    return this.add(path, { ...line, isSlip: true });
  }

  define(name: string, value: string, isSlip = false): string {
    const path = this.anyFile();
    return this.add(path, { ...definitionFor(path, name, value), isSlip });
  }

  /** Undefined if no line is of that kind. */
  remove(isWanted: (line: Line) => unknown): { line: Line; description: string } | undefined {
    const all = [...this.model.files].flatMap(([path, lines]) => lines.map((line) => ({ path, lines, line })));
    const found = this.random.pick(all.filter(({ line }) => isWanted(line)));
    if (!found) return undefined;
    const { path, lines, line } = found;
    lines.splice(lines.indexOf(line), 1);
    if (path.endsWith(".json")) this.model.files.delete(path);
    return { line, description: `${path} loses ${line.text}` };
  }
}

/** `apply` says what it did, or gives undefined if it found nothing to change. */
type Edit = [name: string, weight: number, apply: (editor: Editor) => string | undefined];

const VALUE_SLIPS = ["value ", '"quoted"', "80 # the default", "C:\\Java", "a$$b"];
const BROKEN_SETTINGS = ['{ "source": [] }', '{ "strict": 3 }', "{"];

/** A new feature adds a row. */
const EDITS: Edit[] = [
  ["add a definition", 3, (editor) => editor.define(editor.newName(), "plain")],
  ["define a name again", 1, (editor) => editor.define(editor.setName(), "again", true)],
  ["define a used name", 2, (editor) => editor.define(editor.usedName(), "wanted")],
  ["refer to a name in a value", 2, (editor) => editor.define(editor.newName(), reference(editor.setName()))],
  ["mistype a name in a value", 1, (editor) => editor.define(editor.newName(), reference(editor.mistypedName()), true)],
  [
    "use a name in a target",
    3,
    (editor) => editor.add(editor.buildFile(), useInTarget(editor.newWord(), editor.setName())),
  ],
  [
    "mistype a name in a target",
    2,
    (editor) => editor.addSlip(editor.buildFile(), useInTarget(editor.newWord(), editor.mistypedName())),
  ],
  [
    "use an unheard-of name in a target",
    1,
    (editor) => editor.addSlip(editor.buildFile(), useInTarget(editor.newWord(), editor.newName())),
  ],
  [
    "pass a name to a macro",
    2,
    (editor) => {
      const uses = editor.random.chance(0.7) ? editor.setName() : editor.mistypedName();
      const text = target(editor.newWord(), `<make dir="${reference(uses)}"/>`);
      return editor.add(editor.buildFile(), { text, uses });
    },
  ],
  [
    "set a name in a target",
    1,
    (editor) => {
      const { text, sets } = property(editor.random.pick([editor.newName, editor.usedName])(), "inner");
      return editor.add(editor.buildFile(), { text: target(editor.newWord(), text), sets });
    },
  ],
  [
    "add a script, which might set anything",
    1,
    (editor) => {
      const text = target(editor.newWord(), '<script language="javascript" src="set.js"/>');
      return editor.addSlip(editor.buildFile(), { text });
    },
  ],
  [
    "use a name in a template",
    1,
    (editor) =>
      editor.addSlip(SITE_TEMPLATE, { text: reference(editor.random.pick([editor.setName, editor.mistypedName])()) }),
  ],
  [
    "write a file that no build reads",
    4,
    (editor) => editor.add(`src/${editor.random.pick(WORDS)}.java`, { text: `// ${editor.newWord()}` }),
  ],
  ["delete a definition", 2, (editor) => editor.remove(({ sets }) => sets)?.description],
  [
    "delete the definition of a used name",
    3,
    (editor) => {
      const name = editor.usedName();
      return editor.remove(({ sets }) => sets === name)?.description;
    },
  ],
  ["delete a use", 1, (editor) => editor.remove(({ uses }) => uses)?.description],
  [
    "move a definition",
    2,
    (editor) => {
      const removed = editor.remove(({ sets }) => sets);
      return removed && `${removed.description}, and ${editor.define(removed.line.sets, "moved")}`;
    },
  ],
  [
    "slip in a property file",
    2,
    (editor) => editor.addSlip(editor.propertyFile(), entry(editor.newName(), editor.random.pick(VALUE_SLIPS))),
  ],
  ["leave a conflict marker", 0.3, (editor) => editor.addSlip(editor.propertyFile(), { text: ">>>>>>> feature" })],
  ["leave a tag open", 0.3, (editor) => editor.addSlip(editor.buildFile(), { text: "<echo>" })],
  ["repair a slip", 8, (editor) => editor.remove(({ isSlip }) => isSlip)?.description],
  ["add a secret", 1, (editor) => editor.define(`${editor.newName()}.password`, `Zq11-${editor.model.serial}`, true)],
  [
    "add a module",
    1,
    ({ model, random }) => {
      if (model.modules.length >= 4) return undefined;
      const module = `part${++model.serial}`;
      addModule(model, module, random.chance(0.5));
      return module;
    },
  ],
  [
    "remove a module",
    0.7,
    ({ model, random }) => {
      if (model.modules.length <= 2) return undefined;
      const module = random.pick(model.modules);
      model.modules = model.modules.filter((each) => each !== module);
      for (const path of model.files.keys()) if (path.startsWith(`${folderOf(module)}/`)) model.files.delete(path);
      return module;
    },
  ],
  [
    "break a module's settings",
    0.7,
    (editor) => {
      const path = `${folderOf(editor.random.pick(editor.model.modules))}/antenv.json`;
      editor.model.files.delete(path);
      return editor.addSlip(path, { text: editor.random.pick(BROKEN_SETTINGS) });
    },
  ],
  [
    "accept a warning",
    1.5,
    (editor) => {
      const accepted = editor.random.chance(0.7)
        ? { rule: "undefined-property", property: editor.usedName() }
        : { rule: editor.random.pick(["unresolved-reference", "trailing-space", "dead-write"]), property: "app.*" };
      editor.model.ignore.push(accepted);
      return JSON.stringify(accepted);
    },
  ],
  ["stop accepting a warning", 1, ({ model }) => JSON.stringify(model.ignore.shift())],
  [
    "write a personal setting",
    1.5,
    (editor) => {
      const line = editor.random.pick([`${editor.setName()}=mine`, "db.password=Zq11-mine", "scratch=${nowhere} "]);
      editor.model.personal.push(line);
      return line;
    },
  ],
  [
    "move a definition to the personal file",
    0.5,
    (editor) => {
      const removed = editor.remove(({ sets }) => sets);
      if (removed) editor.model.personal.push(`${removed.line.sets}=mine`);
      return removed?.description;
    },
  ],
  ["delete the personal file", 1, ({ model }) => model.personal.splice(0).join(", ") || undefined],
];

/** Makes one edit, and says what it was. */
export function editAtRandom(model: Model, random: Random): string {
  const total = EDITS.reduce((sum, [, weight]) => sum + weight, 0);
  let rest = random.next() * total;
  for (const [name, weight, apply] of EDITS) {
    rest -= weight;
    if (rest >= 0) continue;
    const description = apply(new Editor(model, random));
    if (description !== undefined) return `${name}: ${description}`;
    break;
  }
  return editAtRandom(model, random);
}
