import { expect, test } from "bun:test";
import { dirname } from "node:path";
import { BINARY, cleanUpAfterEach, Folder, isInstalled, project, ROOT, serve } from "../support/harness.ts";

cleanUpAfterEach();

const LOAD = '<property file="local.properties"/><property file="a.properties"/>';
const OLD = "a=1\nold=${unset}\n";
const FAULT = `${OLD}b=\${typo}\n`;

/** A legacy repository with an old warning, and the hook installed. */
async function hooked(files = {}, cwd = "") {
  const own = { "build.xml": project(LOAD), "a.properties": OLD, ...files };
  const folder = new Folder({
    ...Object.fromEntries(Object.entries(own).map(([name, text]) => [`${cwd || "."}/${name}`, text])),
    ".gitignore": "local.properties\n.env\n",
  }).commit();
  expect((await folder.run("init --hook", { cwd })).status).toBe(0);
  return folder;
}

const commit = (folder, script = "git commit -qm change", options) =>
  folder.spawn(["sh", "-ec", script], options).ended;
const BLOCKED = { status: 1, stderr: expect.stringContaining('"typo" is not set') };

test("a staged fault is blocked though the work tree fixes it, and the reverse passes", async () => {
  const folder = await hooked();
  folder.write({ "a.properties": FAULT });
  folder.sh("git add -A");
  folder.write({ "a.properties": OLD });
  const state = () => folder.sh("cksum .git/index a.properties; ls -A");
  const before = state();
  const { status, stderr } = await folder.run("check --staged");
  expect([status, stderr.includes('"unset"'), state()]).toEqual([1, false, before]);
  expect(await commit(folder)).toMatchObject(BLOCKED);
  folder.write({ "a.properties": `\n\n# the old warning moves\n${OLD}b=2\n` });
  folder.sh("git add -A");
  folder.write({ "a.properties": FAULT });
  expect(await commit(folder)).toMatchObject({ status: 0 });
});

test.each(["git commit -qam change", "git commit -qm change a.properties"])(
  "%s is judged by what it commits",
  async (script) => {
    const folder = await hooked();
    folder.write({ "a.properties": FAULT });
    expect(await commit(folder, script)).toMatchObject(BLOCKED);
    expect(
      await commit(folder, "git add a.properties; echo x > other; git add other; git commit -qm other other"),
    ).toMatchObject({ status: 0 });
  },
);

test("it works in a subfolder with an awkward name, and in a linked work tree", async () => {
  const cwd = "it's a $dir";
  const folder = await hooked({}, cwd);
  folder.sh("git add -A; git commit -qm config; git worktree add -q linked");
  for (const tree of ["", "linked/"]) {
    folder.write({ [`${tree}${cwd}/a.properties`]: FAULT });
    expect(await commit(folder, "git commit -qam change", { cwd: tree })).toMatchObject(BLOCKED);
    folder.write({ [`${tree}${cwd}/a.properties`]: `${OLD}b=1\n` });
    expect(await commit(folder, "git commit -qam change", { cwd: tree })).toMatchObject({ status: 0 });
  }
});

test("this machine's own problems never block, and checking goes on past them", async () => {
  const { url, requests } = await serve((_, response) => response.end());
  const folder = await hooked({ "build.xml": project(`<fail message="wrong Java"/>${LOAD}`) });
  folder.write({
    "local.properties": "x=C:\\users\ny=${mine}\n",
    "build.xml": project(`<fail message="wrong Java"/><property url="${url}"/>${LOAD}`),
  });
  expect(await commit(folder, "git commit -qam change")).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("not in the cache"),
  });
  folder.write({ "a.properties": FAULT });
  expect(await commit(folder, "git commit -qam change")).toMatchObject(BLOCKED);
  expect(requests).toEqual([]);
});

test("ignored files come from the disk, and a forgotten one is reported", async () => {
  const folder = await hooked({ "local.properties": "typo=mine\n" });
  folder.write({ "a.properties": FAULT });
  expect(await commit(folder, "git commit -qam change")).toMatchObject({ status: 0 });
  folder.write({
    "build.xml": project(`${LOAD}<property file="conf/new.properties"/>`),
    "conf/new.properties": "n=1\n",
  });
  for (const script of ["git commit -qam change", "git add -N conf; git commit -qm change"]) {
    folder.sh("git add build.xml");
    expect(await commit(folder, script)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("neither staged nor ignored"),
    });
  }
  expect(await commit(folder, "git add conf; git commit -qm change")).toMatchObject({ status: 0 });
});

test("links and filesets are seen as the index has them", async () => {
  const folder = await hooked({
    "build.xml": project('<property file="link/a.properties"/><import optional="true"><fileset dir="parts"/></import>'),
    "parts/a.xml": project("", ""),
    "good/a.properties": OLD,
    "bad/a.properties": FAULT,
  });
  folder.write({ "parts/untracked.xml": "broken" });
  expect(
    await commit(
      folder,
      "ln -s good link; git add link; git commit -qm change --no-verify; echo >> good/a.properties; git commit -qam change",
    ),
  ).toMatchObject({ status: 0 });
  expect(
    await commit(folder, "ln -sfn bad link; git add link; ln -sfn good link; git commit -qm change"),
  ).toMatchObject(BLOCKED);
});

test("a new requirement, and a snapshot left stale, block", async () => {
  const folder = await hooked();
  folder.write({ "antenv.json": '{"outputs": [{"path": "out.json"}], "require": ["needed"]}' });
  expect(await commit(folder, "git add -A; git commit -qm change")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("is required"),
  });
  folder.write({ "a.properties": `${OLD}needed=1\n` });
  expect(await commit(folder, `'${BINARY}' compile; git add -A; git commit -qm change`)).toMatchObject({ status: 0 });
  folder.write({ "a.properties": `${OLD}needed=2\n` });
  expect(await commit(folder, `'${BINARY}' compile; git commit -qm change a.properties`)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("stale-snapshot"),
  });
});

test("the commit that fixes an unparsable HEAD is not blamed for old warnings", async () => {
  const folder = await hooked({ "build.xml": "<project>" });
  folder.write({ "build.xml": project(LOAD) });
  expect(await commit(folder, "git commit -qam fix")).toMatchObject({ status: 0 });
});

test("a first commit fails on errors only", async () => {
  const folder = new Folder({ "build.xml": project(LOAD), "a.properties": "a=${a}\n" });
  folder.sh(`git init -q; '${BINARY}' init --hook`);
  expect(await commit(folder, "git add -A; git commit -qm first")).toMatchObject({ status: 1 });
  folder.write({ "a.properties": FAULT });
  expect(await commit(folder, "git add -A; git commit -qm first")).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("warning["),
  });
});

test("init --hook honours core.hooksPath, and leaves the unused hook alone", async () => {
  const folder = new Folder({ "build.xml": project(""), ".git/hooks/pre-commit": "mine" }).commit();
  folder.sh("git config core.hooksPath .githooks");
  for (const _ of [1, 2]) expect((await folder.run("init --hook")).status).toBe(0);
  expect([folder.read(".git/hooks/pre-commit"), folder.read(".githooks/pre-commit")]).toEqual([
    "mine",
    expect.stringContaining("check --staged"),
  ]);
});

test.if(isInstalled("pre-commit"))("it works through the pre-commit framework", async () => {
  const hooks = new Folder({
    ".pre-commit-hooks.yaml": await Bun.file(`${ROOT}/.pre-commit-hooks.yaml`).text(),
  }).commit();
  const config = `repos:\n- repo: ${hooks.root}\n  rev: ${hooks.sh("git rev-parse HEAD").trim()}\n  hooks:\n  - id: antenv-system\n`;
  const folder = new Folder({
    "build.xml": project(LOAD),
    "a.properties": OLD,
    ".pre-commit-config.yaml": config,
  }).commit();
  const options = { env: { PATH: `${dirname(BINARY)}:${process.env.PATH}` } };
  folder.write({ "a.properties": FAULT });
  expect(await commit(folder, "pre-commit install; git commit -qam change", options)).toMatchObject(BLOCKED);
  folder.write({ "a.properties": `${OLD}b=1\n` });
  expect(await commit(folder, "git commit -qam change", options)).toMatchObject({ status: 0 });
});
