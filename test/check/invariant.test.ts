// The hook stops a commit if, and only if, `check` on a clean clone gains a blocking finding.
//
// Seeded series of commits go through real git and the installed hook. The judge knows only docs/hook.md: it runs a
// plain `check` on a clone of each commit, and compares. A longer run, or one series again:
//   ANTENV_SEED=1 ANTENV_SERIES=30 ANTENV_COMMITS=20 npm run invariant:hook
import { expect, test } from "bun:test";
import { rmSync } from "node:fs";
import { Random } from "../../scripts/random.ts";
import { cleanUpAfterEach, Folder, project } from "../support/harness.ts";
import {
  editAtRandom,
  firstModel,
  folderOf,
  lostDefinitions,
  type Model,
  PERSONAL_FILE,
  PORTABLE_OUTPUT,
  render,
} from "../support/repository-model.ts";

cleanUpAfterEach();

const FIRST_SEED = Number(process.env.ANTENV_SEED ?? 1);
const SERIES = Number(process.env.ANTENV_SERIES ?? 1);
const COMMITS = Number(process.env.ANTENV_COMMITS ?? 10);

/** Of the rules that the edits can set off, those that stop no commit. */
const SHOWN_ONLY = [
  "unknown-value",
  "unbounded-step",
  "touched-file",
  "profile-gap",
  "unmatched-pattern",
  "unused-ignore",
];
const UNPARSED = ["syntax", "merge-conflict"];

interface Label {
  module?: string;
  profile?: string;
}

interface Finding extends Label {
  rule: string;
  severity: string;
  message: string;
  property?: string;
  file?: string;
  alsoIn?: Label[];
}

/** A commit, as a clean clone shows it. */
interface Revision {
  model: Model;
  findings: Finding[];
  /** Each secret in a committed snapshot, with the snapshot's module. */
  secrets: string[];
}

async function cloneAndCheck(repository: Folder, model: Model, prepare = ""): Promise<Revision> {
  const clone = new Folder();
  clone.sh(`git clone -q --template= '${repository.root}' .; ${prepare}`);
  const { stdout } = await clone.run("check --reporter json");
  const secrets = model.modules.flatMap((module) =>
    Object.entries(clone.json(`${folderOf(module)}/${PORTABLE_OUTPUT}`) ?? {})
      .filter(([name]) => name.endsWith(".password"))
      .map(([name, value]) => `${module} ${name}=${value}`),
  );
  return { model, findings: JSON.parse(stdout.replaceAll(clone.root, "")), secrets };
}

const findingsIn = ({ findings }: Revision, module: string, profile?: string): Finding[] =>
  findings.filter((finding) =>
    [finding, ...(finding.alsoIn ?? [])].some(
      (label) => label.module === folderOf(module) && (!profile || !label.profile || label.profile === profile),
    ),
  );

const hasBrokenSettings = ({ model }: Revision, module: string): boolean =>
  model.files.has(`${folderOf(module)}/antenv.json`);
const wasChecked = (revision: Revision, module: string): boolean =>
  revision.model.modules.includes(module) && !hasBrokenSettings(revision, module);
const isUnparsed = (findings: Finding[]): boolean => findings.some(({ rule }) => UNPARSED.includes(rule));

/** Lines move, so findings are told apart by rule and property, and counted. */
function gained(before: Finding[], after: Finding[]): string[] {
  const keyOf = ({ rule, property, message }: Finding): string => `${rule} ${property ?? message}`;
  const spare = before.map(keyOf);
  return after.map(keyOf).filter((key) => {
    const index = spare.indexOf(key);
    if (index >= 0) spare.splice(index, 1);
    return index < 0;
  });
}

function reasonsInModule(before: Revision, after: Revision, module: string): string[] {
  if (hasBrokenSettings(after, module)) return hasBrokenSettings(before, module) ? [] : ["broken settings"];
  const isKnown = wasChecked(before, module);
  const findings = ["dev", "prod"].flatMap((profile) => {
    // A new module is not blamed for what the files that it shares had already.
    const old = isKnown ? findingsIn(before, module, profile) : before.findings;
    const blocking = findingsIn(after, module, profile).filter(({ rule }) => !SHOWN_ONLY.includes(rule));
    // A conflict marker in a property file is an error that checking goes on past.
    const wasBlind = isKnown && old.some(({ rule }) => rule === "syntax");
    return gained(old, wasBlind ? blocking.filter(({ severity }) => severity === "error") : blocking);
  });
  const isReadable = isKnown && !isUnparsed([before, after].flatMap((revision) => findingsIn(revision, module)));
  const lost = isReadable ? lostDefinitions(before.model, after.model, module) : [];
  return [...findings, ...lost.map((name) => `lost definition of ${name}`)];
}

/** Empty if the commit must pass. */
function reasonsToStop(before: Revision, after: Revision): string[] {
  const secrets = after.secrets.filter((secret) => !before.secrets.includes(secret));
  const reasons = after.model.modules.flatMap((module) =>
    reasonsInModule(before, after, module).map((reason) => `${module}: ${reason}`),
  );
  return [...new Set(reasons), ...secrets.map((secret) => `committed secret: ${secret}`)];
}

/** The commit that repairs a module's settings is not blamed for the findings that they hid. */
async function withRepairedSettings(repository: Folder, head: Revision, next: Revision): Promise<Revision> {
  const repaired = next.model.modules.filter((each) => hasBrokenSettings(head, each) && !hasBrokenSettings(next, each));
  if (repaired.length === 0) return head;
  const paths = repaired.map((module) => `${folderOf(module)}/antenv.json`);
  const model = structuredClone(head.model);
  for (const path of paths) model.files.delete(path);
  return cloneAndCheck(repository, model, `git checkout -q HEAD~; git rm -q ${paths.join(" ")}`);
}

/** Changes the work tree from one state of the model to another. */
function apply(repository: Folder, from: Model, to: Model): void {
  const texts = render(to);
  const gone = [
    ...Object.keys(render(from)).filter((path) => !(path in texts)),
    ...from.modules.filter((module) => !to.modules.includes(module)).map(folderOf),
  ];
  for (const path of gone) rmSync(repository.path(path), { recursive: true });
  repository.write(texts);
}

/** Stages a few edits, and sometimes leaves more of them in the work tree alone. */
async function stageEdits(repository: Folder, head: Model, random: Random): Promise<{ model: Model; edits: string[] }> {
  const model = structuredClone(head);
  const edits = Array.from({ length: random.between(1, 2) }, () => editAtRandom(model, random));
  apply(repository, head, model);
  if (random.chance(0.8)) await repository.run("compile");
  else edits.push("forget to compile");
  repository.sh("git add -A");
  if (random.chance(0.3)) {
    const workTree = structuredClone(model);
    edits.push(`unstaged: ${editAtRandom(workTree, random)}`);
    // Settings that were never added count for the hook, and no clone can judge that.
    for (const path of workTree.files.keys())
      if (path.endsWith("/antenv.json") && !model.files.has(path)) workTree.files.delete(path);
    apply(repository, model, { ...workTree, personal: model.personal });
  }
  return { model, edits };
}

/** Asks the hook, and commits whatever it says, so that the judge has something to clone. */
async function commitAnyway(repository: Folder): Promise<{ isStopped: boolean; stderr: string }> {
  const commit = "git commit -q --allow-empty -m change";
  const { status, stderr } = await repository.shell(commit);
  if (status !== 0) repository.sh(`${commit} --no-verify`);
  return { isStopped: status !== 0, stderr };
}

/** Makes the last commit again, to tell what kind a divergence is. */
async function isStoppedWithoutPersonalFile(repository: Folder): Promise<boolean> {
  repository.sh(`git reset -q --soft HEAD~; rm -f ${PERSONAL_FILE}`);
  return (await commitAnyway(repository)).isStopped;
}

test.each(Array.from({ length: SERIES }, (_, index) => FIRST_SEED + index))(
  "the hook agrees with a check of clean clones, in series %d",
  async (seed) => {
    const random = new Random(seed);
    const first = firstModel(seed % 2 === 0);
    const repository = new Folder(render(first));
    repository.sh("git init -q; antenv init --hook; antenv compile");
    let head = await cloneAndCheck(repository.commit(), first);
    expect(head.findings).toEqual([]);

    const divergences: object[] = [];
    const verdicts = new Set<boolean>();
    for (let number = 1; number <= COMMITS; number++) {
      const { model, edits } = await stageEdits(repository, head.model, random);
      const { isStopped, stderr } = await commitAnyway(repository);
      const next = await cloneAndCheck(repository, model);
      const reasons = reasonsToStop(await withRepairedSettings(repository, head, next), next);
      verdicts.add(isStopped);
      if (isStopped !== reasons.length > 0) {
        const cause = (await isStoppedWithoutPersonalFile(repository)) === isStopped ? "" : ", for an ignored file";
        const kind = `${isStopped ? "stopped" : "let through"} wrongly${cause}`;
        divergences.push({ kind, seed, number, edits, [PERSONAL_FILE]: model.personal, reasons, hook: stderr });
      }
      // Some people overrule the hook, and that is how a repository comes by old findings.
      const isKept = !isStopped || random.chance(0.4);
      repository.sh(`git reset -q --hard ${isKept ? "HEAD" : "HEAD~"}; git clean -qfdx`);
      if (isKept) head = next;
      repository.write(render(head.model));
    }
    expect(divergences).toEqual([]);
    expect(verdicts.size, "the series has both commits that pass and commits that are stopped").toBe(2);
  },
  COMMITS * 10_000,
);

test.each([
  ["a step", '<target name="run"><mkdir dir="${out.dir}"/></target>', "undefined-property"],
  ["a value", '<property name="log" value="${out.dir}/log"/>', "undefined-property"],
])("an ignored file does not hide that %s loses its definition", async (_, use, rule) => {
  const repository = new Folder({
    ".gitignore": PERSONAL_FILE,
    "build.xml": project(`<property file="${PERSONAL_FILE}"/><property file="a.properties"/>${use}`),
    "a.properties": "out.dir=out\n",
    [PERSONAL_FILE]: "out.dir=mine\n",
  }).commit();
  repository.sh("echo >a.properties; git add -A");
  const { status, stderr } = await repository.run("check --staged");
  expect([status, stderr]).toEqual([1, expect.stringContaining(rule)]);
});

const LOAD = `<property file="${PERSONAL_FILE}"/>`;
const LOAD_IN_TARGET = `<target name="init">${LOAD}</target>`;

test.each([
  ["a target would load", LOAD_IN_TARGET],
  ["fits the name of a stage's file", '<property name="stage" value="a"/><property file="${stage}.properties"/>'],
])("nor does one that %s", async (_, loading) => {
  const use = '<target name="run"><mkdir dir="${out.dir}"/></target>';
  const repository = new Folder({
    ".gitignore": PERSONAL_FILE,
    "build.xml": project(`${loading}<property file="a.properties"/>${use}`),
    "a.properties": "out.dir=out\n",
    [PERSONAL_FILE]: "out.dir=mine\n",
  }).commit();
  repository.sh("echo >a.properties; git add -A");
  const { status, stderr } = await repository.run("check --staged");
  expect([status, stderr]).toEqual([1, expect.stringContaining("undefined-property")]);
});

test.each([LOAD, LOAD_IN_TARGET])("an ignored file does not make the hook surer than a clone: %s", async (load) => {
  const loading = `${load}<property name="port" value="80"/>`;
  const repository = new Folder({ ".gitignore": PERSONAL_FILE, "build.xml": project(loading) }).commit();
  repository.write({ "build.xml": project(`${loading}<target name="run"><mkdir dir="\${sdk.home}"/></target>`) });
  repository.sh("git add -A");
  const clean = await repository.run("check --staged");
  repository.write({ [PERSONAL_FILE]: "port=8080\n" });
  expect((await repository.run("check --staged")).status).toBe(clean.status);
});
