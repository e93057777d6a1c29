import { expect, spyOn, test } from "bun:test";
import { Repository } from "../../src/sources/git.ts";
import { GitBlobs } from "../../src/sources/git-blobs.ts";
import { cleanUpAfterEach, Folder, project } from "../support/harness.ts";
import { config, inFolder, PROJECT } from "../support/projects.ts";

cleanUpAfterEach();

const env = { ANTENV_GIT_TIMEOUT: "1" };

/** Git waits for a writer when it opens a pipe. */
function withHangingGit() {
  const folder = new Folder(PROJECT).commit();
  folder.sh("mkfifo .git/pipe; git config include.path pipe");
  return folder;
}

test.each(["binary", "node", "deno"])("on %s, a git that hangs is ended, and that is an error", async (runtime) => {
  const { status, stderr } = await withHangingGit().run("check --staged", { runtime, env });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/git did not answer in 1 s.*ANTENV_GIT_TIMEOUT/s)]);
});

test.each(["check --staged", "watch -o out.json --portable"])(
  "%s refuses a time limit that is no number of seconds",
  async (command) => {
    const options = { runtime: "binary", env: { ANTENV_GIT_TIMEOUT: "1m" } };
    const { status, stderr } = await new Folder(PROJECT).commit().run(command, options);
    expect([status, stderr]).toEqual([2, expect.stringMatching(/ANTENV_GIT_TIMEOUT is "1m".*whole seconds/s)]);
  },
);

test("a daemon outlasts a git that hangs", async () => {
  const folder = withHangingGit();
  const daemon = await folder.watch("-o out.json --portable", { env });
  await daemon.says("git did not answer");
  folder.sh("rm .git/pipe");
  await folder.becomes({ port: "80", stage: "dev" });
});

/** Puts a git on the PATH that hangs in each call with these words, until `recover` is called. */
function hangAt(folder, words) {
  const tools = new Folder({
    git: `#!/bin/sh\ncase "$*" in *"${words}"*) exec sleep 300;; esac\nexec ${Bun.which("git")} "$@"\n`,
  });
  tools.sh("chmod +x git");
  const options = { runtime: "binary", env: { ...env, PATH: `${tools.root}:${folder.env.PATH}` } };
  return { options, recover: () => tools.sh(`ln -s ${Bun.which("git")} real; mv real git`) };
}

const NO_ANSWER = expect.stringContaining("git did not answer");
const idAtHead = (folder, name) => folder.sh(`git rev-parse HEAD:${name}`).trim();

test("diff does not take a revision that git is silent about for an empty one", async () => {
  const folder = new Folder({ ...inFolder("a", PROJECT), ...config({ modules: ["*"] }) }).commit();
  const { options } = hangAt(folder, idAtHead(folder, "antenv.json"));
  expect(await folder.run("diff", options)).toMatchObject({ status: 1, stdout: "", stderr: NO_ANSWER });
});

test("nor does the hook, which would blame the commit for an old warning", async () => {
  const build = project('<property file="settings"/><property name="url" value="${host}"/>');
  const folder = new Folder({ "build.xml": build, settings: "port=80" }).commit();
  folder.sh("echo port=81 >settings; git add settings");
  expect((await folder.run("check --staged")).status).toBe(0);
  const { options } = hangAt(folder, idAtHead(folder, "settings"));
  expect(await folder.run("check --staged", options)).toMatchObject({ status: 1, stderr: NO_ANSWER });
});

const withCommittedOutput = () =>
  new Folder({
    ...PROJECT,
    ...config({ outputs: [{ path: "out", template: "t.in" }] }),
    "t.in": "port ${port}",
    out: "port 1",
  }).commit();

test.each(["compile", "compile --check"])("%s names git, and does not blame a committed output", async (words) => {
  const folder = withCommittedOutput();
  const { options } = hangAt(folder, "ls-files");
  expect(await folder.run(words, options)).toMatchObject({ status: 1, stderr: NO_ANSWER });
});

test("a daemon asks again whether an output is committed", async () => {
  const folder = withCommittedOutput();
  const { options, recover } = hangAt(folder, idAtHead(folder, "antenv.json"));
  const daemon = await folder.watch([], options);
  recover();
  expect(daemon.stderr).toEqual(NO_ANSWER);
  await folder.holds("out", "port 80");
});

test("a folder's small files come in one batch, without its large ones", () => {
  const names = Array.from({ length: 30 }, (_, index) => `d/${index}.txt`);
  const files = Object.fromEntries(names.map((name) => [name, name]));
  const repository = Repository.around(new Folder({ ...files, "d/large.txt": "x".repeat(100_000) }).commit().root);
  const [tree, blobs] = [repository.index(), new GitBlobs(repository)];
  const run = spyOn(repository, "run");
  expect(names.map((name) => blobs.read(name, tree).toString())).toEqual(names);
  expect(run.mock.calls.length).toBeLessThan(10);
  expect(Math.max(...run.mock.results.map(({ value }) => value.output.length))).toBeLessThan(100_000);
});
