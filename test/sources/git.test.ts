import { expect, test } from "bun:test";
import { cleanUpAfterEach, Folder } from "../support/harness.ts";
import { PROJECT } from "../support/projects.ts";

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

test("a daemon outlasts a git that hangs", async () => {
  const folder = withHangingGit();
  const daemon = await folder.watch("-o out.json --portable", { env });
  await daemon.says("git did not answer");
  folder.sh("rm .git/pipe");
  await folder.becomes({ port: "80", stage: "dev" });
});
