// A repository, and what people do in it while the daemon runs. To cover a new feature, add a row to OUTPUTS or OPERATIONS.

import { readdirSync, renameSync, rmSync } from "node:fs";
import type { Random } from "../../scripts/random.ts";
import { type Folder, project } from "./harness.ts";
import { inFolder, LOOP, PROFILES } from "./projects.ts";

interface OutputRow {
  /** Its entry in `outputs`. */
  settings: object;
  /** What it writes in each module. */
  files: string[];
  /** Otherwise it is committed. */
  isIgnored?: boolean;
  /** Files that it needs in each module. Each gives the text for a number, so that edits can change it. */
  sources?: Record<string, (number: number) => string>;
}

const OUTPUTS: OutputRow[] = [
  { settings: { path: ".env" }, files: [".env"], isIgnored: true },
  { settings: { path: "gen/{profile}.yaml" }, files: ["gen/dev.yaml", "gen/prod.yaml"], isIgnored: true },
  { settings: { path: "settings.ts", portable: true }, files: ["settings.ts"] },
  { settings: { path: "pinned.env", portable: true, profile: "prod" }, files: ["pinned.env"] },
  {
    settings: { path: "site.conf", template: "site.in", portable: true },
    files: ["site.conf"],
    sources: { "site.in": (number) => `url \${url} ${number};\n` },
  },
  { settings: { path: "gen/built.conf", from: "work/app.properties" }, files: ["gen/built.conf"], isIgnored: true },
];

const MODULE_BUILD = project(`<property file="local.properties"/><property file="\${stage}.properties"/>
  <copy file="app.template" tofile="work/app.properties"><filterset><filter token="STAGE" value="\${stage}"/></filterset></copy>
  <property file="work/app.properties"/><property file="../../shared.properties"/>
  <pathconvert property="parts"><fileset dir="." includes="parts/*"/><flattenmapper/></pathconvert>`);

const MODULE_SOURCES: Record<string, (number: number) => string> = {
  "dev.properties": (number) => `host=dev${number}\n`,
  "prod.properties": (number) => `host=prod${number}\n`,
  "app.template": (number) => `url=@STAGE@/${number}\n`,
  "local.properties": (number) => `host=mine${number}\nmine=${number}\n`,
  ...Object.assign({}, ...OUTPUTS.map(({ sources }) => sources)),
};

const MODULES = ["svc/a", "svc/b", "svc/c", "svc/d"];
const BRANCHES = ["main", "one", "two"];
const ALWAYS_IGNORED = OUTPUTS.flatMap(({ files, isIgnored }) =>
  isIgnored ? files.map((name) => `**/${name}\n`) : [],
);

export interface World {
  folder: Folder;
  random: Random;
  /** Folders that were renamed or deleted, and that nothing since has had a reason to make. */
  gone: Set<string>;
  restart(): Promise<void>;
}

function moduleFiles(module: string): Record<string, string> {
  const sources = Object.entries(MODULE_SOURCES).map(([name, text]) => [name, text(0)]);
  return inFolder(module, { "build.xml": MODULE_BUILD, ...Object.fromEntries(sources) });
}

function settingsFile(random: Random): Record<string, string> {
  const outputs = OUTPUTS.filter((_, index) => index === 0 || random.chance(0.7)).map(({ settings }) => settings);
  const settings = { modules: ["svc/*"], inherit: random.chance(0.5), profiles: PROFILES, outputs };
  return { "antenv.json": JSON.stringify(settings) };
}

export function firstFiles(random: Random): Record<string, string> {
  return {
    ...settingsFile(random),
    ...moduleFiles("svc/a"),
    ...moduleFiles("svc/b"),
    ".gitignore": `${ALWAYS_IGNORED.join("")}local.properties\n`,
    "build.xml": project('<property file="top.properties"/>'),
    "top.properties": "version=0\n",
    "shared.properties": "shared=0\n",
  };
}

export const FIRST_COMMIT = `git init -q; git add -A; git commit -qm first; git branch one; git branch two`;

const modulesIn = ({ folder }: World): string[] => MODULES.filter((module) => folder.has(`${module}/build.xml`));
const freeName = ({ folder, random }: World): string => random.pick(MODULES.filter((module) => !folder.has(module)));
const anyNumber = ({ random }: World): number => random.between(0, 99);

function write(world: World, name: string, text: string): string {
  const { folder, random } = world;
  if (random.chance(0.5)) folder.write({ [name]: text });
  else {
    folder.write({ [`${name}.saving`]: text });
    renameSync(folder.path(`${name}.saving`), folder.path(name));
  }
  return `write ${name}: ${text}`;
}

function remove({ folder }: World, name: string): string {
  rmSync(folder.path(name), { recursive: true, force: true });
  return `remove ${name}`;
}

/** Git may refuse, as it does for anyone who switches with changes in the way. */
async function git(world: World, ...scripts: string[]): Promise<string> {
  const script = world.random.pick(scripts).replaceAll("BRANCH", world.random.pick(BRANCHES));
  world.gone.clear();
  const { status } = await world.folder.shell(script);
  return `${script} (status ${status})`;
}

/** Does something, and says what. It does nothing if there is no module or free name for it. */
type Operation = (world: World, module: string) => string | undefined | Promise<string>;

const SAVE = "git add -A; git commit -qm next";
const FINISH =
  "git rebase --abort || git merge --abort || git cherry-pick --abort || git reset -q --hard; git bisect reset";

const OPERATIONS: [weight: number, Operation][] = [
  [
    30,
    (world, module) => {
      const [name, text] = world.random.pick(Object.entries(MODULE_SOURCES));
      return write(world, `${module}/${name}`, text(anyNumber(world)));
    },
  ],
  [8, (world) => write(world, "shared.properties", `shared=${anyNumber(world)}\n`)],
  [5, (world) => write(world, "top.properties", `version=${anyNumber(world)}\n`)],
  [1, (world, module) => write(world, `${module}/prod.properties`, LOOP)],
  [3, (world, module) => write(world, `${module}/parts/${world.random.pick(["x", "y"])}`, "part\n")],
  [2, (world, module) => remove(world, `${module}/${world.random.pick(["local.properties", "parts", "gen"])}`)],
  [1, (world, module) => remove(world, `${module}/${world.random.pick(OUTPUTS.flatMap(({ files }) => files))}`)],
  [2, (world) => write(world, "antenv.json", settingsFile(world.random)["antenv.json"])],
  [
    5,
    (world, module) => {
      const file = world.random.pick([".gitignore", `${module}/.gitignore`, ".git/info/exclude"]);
      const rule = world.random.pick(["local.properties", "!local.properties", "x", "# nothing"]);
      return write(world, file, `${ALWAYS_IGNORED.join("")}${rule}\n`);
    },
  ],
  [
    3,
    (world, module) => {
      const name = freeName(world);
      if (!name) return undefined;
      renameSync(world.folder.path(module), world.folder.path(name));
      world.gone.add(module).delete(name);
      return `rename ${module} to ${name}`;
    },
  ],
  [
    1,
    (world, module) => {
      if (readdirSync(world.folder.path("svc")).length < 3) return undefined;
      world.gone.add(module);
      return remove(world, module);
    },
  ],
  [1, (world) => addModule(world, freeName(world))],
  [4, (world) => git(world, SAVE)],
  [3, (world) => git(world, `${SAVE}; git switch -q BRANCH`, "git switch -qf BRANCH", "git switch -q BRANCH")],
  [2, (world) => git(world, "git reset -q --hard", "git stash -q", "git checkout -q BRANCH -- .", "git clean -qfd")],
  [
    1,
    (world, module) =>
      git(world, `git add -f ${module}/local.properties`, `git rm -q --cached ${module}/local.properties`),
  ],
  [
    2,
    (world) =>
      git(
        world,
        `${SAVE}; git rebase -q -X theirs BRANCH`,
        `${SAVE}; git rebase -q --force-rebase --exec false HEAD~`,
        `${SAVE}; git merge -q --no-commit --no-ff -X theirs BRANCH`,
        `${SAVE}; git cherry-pick -X theirs BRANCH`,
        `${SAVE}; git bisect start HEAD HEAD~3`,
      ),
  ],
  [3, (world) => git(world, FINISH)],
  [1, (world) => world.restart().then(() => "restart")],
];

function addModule(world: World, name: string | undefined): string | undefined {
  if (!name) return undefined;
  world.folder.write(moduleFiles(name));
  world.gone.delete(name);
  return `add ${name}`;
}

const WEIGHTED = OPERATIONS.flatMap(([weight, operation]) => Array<Operation>(weight).fill(operation));

export async function operateAtRandom(world: World): Promise<string> {
  const module = world.random.pick(modulesIn(world));
  const done = module ? await world.random.pick(WEIGHTED)(world, module) : addModule(world, "svc/a");
  return done ?? operateAtRandom(world);
}
