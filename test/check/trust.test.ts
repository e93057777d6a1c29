// A repository grants nothing, and git's silence is never an all-clear. The cases that change an owner need root.
import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { cleanUpAfterEach, Folder, ROOT } from "../support/harness.ts";
import { config, expectGuarded, inFolder, LOOP, PROJECT, repository, SAVE } from "../support/projects.ts";

cleanUpAfterEach();

const asRoot = test.if(process.geteuid() === 0);
const TRACER = '#!/bin/sh\ntouch "$TRACE"\n';
const failsWith = (text) => ({ status: 1, stderr: expect.stringContaining(text) });
const followAdvice = (folder, { stderr }) => folder.sh(/git config --global.*/.exec(stderr)[0]);

asRoot("check and init say that git refuses the repository, and the advice works", async () => {
  const folder = repository({ ...PROJECT, "dev.properties": "host=d\n", "anna.properties": "host=a\n" });
  folder.sh("chown -R 4002 .");
  // Stages are told from personal files by what git ignores.
  expect(await folder.run("init")).toMatchObject(failsWith("safe.directory"));
  folder.write({ "build.xml": "<project/>" });
  expect(await folder.run("init")).toMatchObject({ status: 0, stderr: expect.stringContaining("unasked-git") });
  expect((await folder.run("check")).status).toBe(0);
  const strict = await folder.run("check --strict");
  expect(strict).toMatchObject(failsWith("unasked-git"));
  followAdvice(folder, strict);
  expect((await folder.run("check --strict")).status).toBe(0);
});

test("check says that git is missing", async () => {
  expect(await repository().run("check --strict", { env: { PATH: "/nowhere" } })).toMatchObject(
    failsWith("cannot run git"),
  );
});

test("the repository of the named project is the one that is asked", async () => {
  const shop = repository({ ...PROJECT, ...config({}) });
  const here = repository({ ...PROJECT, ...config({}) });
  const named = `--config ${shop.path("antenv.json")}`;
  shop.write({ "app.properties": "port=81\n" });
  for (const flags of [named, `-f ${shop.path("build.xml")}`])
    expect((await here.run(`diff ${flags}`)).stdout).toContain("port = 80 -> 81");
  shop.sh(
    `printf '${LOOP}' >>app.properties; git add -A; git checkout HEAD -- build.xml; echo port=80 >app.properties`,
  );
  expect(await here.run(`check --staged ${named}`)).toMatchObject(failsWith("circular-reference"));
  expect(await here.run(`diff ${named} --config antenv.json`)).toMatchObject(failsWith("not in one repository"));
  expect(await here.run(`check --strict ${named} --config antenv.json`)).toMatchObject(failsWith("unasked-git"));
  await here.run(`init --hook ${named}`);
  expect([shop, here].map((each) => each.has(".git/hooks/pre-commit"))).toEqual([true, false]);
});

const modular = () =>
  repository({ ...inFolder("mine", PROJECT), ...config({ modules: ["*"], outputs: [{ path: "../copy.json" }] }) });

asRoot.each([".git antenv.json", "antenv.json", "."])(
  "settings above are refused if another user owns %s",
  async (paths) => {
    const folder = modular();
    folder.sh(`chown 4002 ${paths}`);
    const refused = await folder.run("compile", { cwd: "mine" });
    expect([refused, folder.has("copy.json")]).toMatchObject([failsWith("another user's"), false]);
    followAdvice(folder, refused);
    await folder.run("compile", { cwd: "mine" });
    expect(folder.json("copy.json")).toMatchObject({ port: "80" });
  },
);

asRoot("a checkout that is all one other user's works from a module", async () => {
  const folder = modular();
  folder.sh("chown -R 4002 .");
  await folder.run("compile", { cwd: "mine" });
  expect(folder.has("copy.json")).toBe(true);
});

test("the search stops at GIT_CEILING_DIRECTORIES", async () => {
  const folder = modular();
  await folder.run("compile", { cwd: "mine", env: { GIT_CEILING_DIRECTORIES: `/nowhere:${folder.root}/` } });
  expect([folder.has("copy.json"), folder.has("mine/.env")]).toEqual([false, true]);
});

test.each([
  ["ignored", "echo '*' >.gitignore", false],
  ["ignored file by file", "printf '*\\n!*/\\n' >.gitignore", false],
  ["in a damaged repository", "echo damaged >.git/index", false],
  ["new", "true", true],
  ["tracked, with ignored settings", "echo antenv.json >.gitignore; git add -A", true],
])("a project that is %s, and an output above it", async (_, script, isWritten) => {
  const folder = new Folder(inFolder("a/p", { ...PROJECT, ...config({ outputs: [{ path: "../../up.json" }] }) }));
  folder.sh(`git init -q; ${script}`);
  const { status } = await folder.run("compile", { cwd: "a/p" });
  expect([status, folder.has("up.json")]).toEqual([isWritten ? 0 : 1, isWritten]);
});

test.each(["echo '*' >.gitignore", "git add -A; echo damaged >.git/index"])(
  "a link leads nowhere after: %s",
  async (script) => {
    const folder = new Folder(inFolder("p", PROJECT));
    folder.sh(`git init -q; ln -s ../up p/.env; ${script}`);
    expect([await folder.run("compile", { cwd: "p" }), folder.has("up")]).toMatchObject([failsWith("outside"), false]);
  },
);

function traced(files, program) {
  const folder = repository(files);
  folder.env.TRACE = folder.path(".git/ran");
  folder.write({ [program]: TRACER });
  folder.sh(`chmod +x ${program}`);
  return folder;
}

test.each([
  ["committed", "docs/node_modules/.bin/antenv", "git add -f docs", false],
  ["committed at the top", "node_modules/.bin/antenv", "git add -f node_modules", false],
  ["behind a committed link", "tools/.bin/antenv", "ln -s tools node_modules; git add -f node_modules", false],
  [
    "a link to a committed one",
    "node_modules/x",
    "git add -f node_modules; mkdir node_modules/.bin; ln -s ../x node_modules/.bin/antenv",
    false,
  ],
  ["in a submodule", "docs/node_modules/.bin/antenv", `(cd docs; git init -q; ${SAVE})`, false],
  ["installed", "web/node_modules/.bin/antenv", "export GIT_LITERAL_PATHSPECS=1", true],
])("the hook and an antenv that is %s", (_, program, script, isRun) => {
  const folder = traced(PROJECT, program);
  folder.sh(`antenv init --hook; echo node_modules >>.gitignore; ${script}; ${SAVE}`);
  expect(folder.has(".git/ran")).toBe(isRun);
});

test.each(["binary", "node", "deno"])("git is not taken from the work tree, on %s", async (runtime) => {
  const folder = traced(inFolder("sub", PROJECT), "git");
  const inside = runtime === "deno" ? "." : `.::${folder.root}`;
  const { status } = await folder.run("check --staged", {
    runtime,
    cwd: "sub",
    env: { PATH: `${inside}:${folder.env.PATH}` },
  });
  expect([status, folder.has(".git/ran")]).toEqual([0, false]);
});

test.each(["version-1", "version-2"])("the hook of %s works, and check asks to renew it", async (release) => {
  const folder = repository();
  folder.write({
    ".git/hooks/pre-commit": readFileSync(join(ROOT, "test/compatibility", release, "pre-commit"), "utf8"),
  });
  folder.sh("chmod +x .git/hooks/pre-commit");
  await expectGuarded(folder, "app.properties");
  for (const line of ["check", "check --staged --strict"])
    expect(await folder.run(line)).toMatchObject({ status: 0, stderr: expect.stringContaining("outdated-hook") });
  folder.sh("antenv init --hook");
  expect((await folder.run("check --strict")).status).toBe(0);
});

test("a conflict in a snapshot is named, and compile mends it", async () => {
  const folder = new Folder({ "build.xml": '<project><property name="a" value="4"/></project>' });
  folder.write({ "c.json": '{\n<<<<<<< HEAD\n  "a": "2"\n=======\n  "a": "3"\n>>>>>>> other\n}\n' });
  expect((await folder.run("compile --check -o c.json")).stderr).toContain("merge-conflict markers");
  await folder.run("compile -o c.json");
  expect(folder.json("c.json")).toEqual({ a: "4" });
});

test("ordinary values of zsh's own names stay", async () => {
  const folder = new Folder({ a: "columns=id,name,path\nprompt=Price in $" });
  expect((await folder.run("compile -f a -o -")).stdout).toMatch(/COLUMNS=.*\nPROMPT=/);
});
