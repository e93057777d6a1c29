// The daemon stays out of git's way, and follows what git ignores.
import { expect, test } from "bun:test";
import { stageFile } from "../../src/system/atomic-write.ts";
import { cleanUpAfterEach, Folder, project, until } from "../support/harness.ts";
import { config, inFolder, repository, SAVE } from "../support/projects.ts";

cleanUpAfterEach();

const PROJECT = {
  "build.xml": project('<property file="local.properties"/><property file="app.properties"/>'),
  "app.properties": "port=80\n",
};
const OUTPUTS = [{ path: "out.json" }, { path: "pub.json", portable: true }];

/** `pub.json` is committed, and `out.json` is ignored. The branch `other` has a commit that `main` lacks. */
function withCommittedOutput() {
  const folder = repository({ ...PROJECT, ...config({ outputs: OUTPUTS }), ".gitignore": "out.json\ns.json\n" });
  folder.sh(`antenv compile; ${SAVE}; git switch -qc other; touch other; ${SAVE}; git switch -q main`);
  return folder;
}

test.each([
  ["a rebase", "git rebase -q --force-rebase --exec false HEAD~ || true", "rm -r .git/rebase-merge"],
  ["a merge", "git merge -q --no-ff --no-commit other", "git commit -qm merge"],
  ["a cherry-pick", "git cherry-pick HEAD || true", "git cherry-pick --quit; rm -f .git/CHERRY_PICK_HEAD"],
  ["a bisect", "git bisect start", "git bisect reset"],
  ["index.lock", "touch .git/index.lock", "rm .git/index.lock"],
])("during %s a tracked output waits, and then catches up", async (work, begin, end) => {
  const folder = withCommittedOutput();
  const daemon = await folder.watch("--status-file s.json");
  folder.sh(`${begin}; echo port=81 >app.properties`);
  await daemon.says(`${work}), so pub.json is left alone`);
  await folder.holds("s.json", "git-at-work");
  await folder.becomes({ port: "81" });
  expect(folder.json("pub.json")).toEqual({ port: "80" });
  folder.sh(end);
  await folder.becomes({ port: "81" }, "pub.json");
  await folder.holds("s.json", '"healthy": true');
});

test("a tracked output stays away from a branch that lacks it", async () => {
  const folder = withCommittedOutput();
  folder.sh(`git switch -q other; git rm -q pub.json; echo port=81 >app.properties; ${SAVE}; git switch -q main`);
  const daemon = await folder.watch([]);
  folder.sh("git switch -q other");
  await daemon.says("git has pub.json on another branch only");
  folder.sh(`echo port=82 >app.properties; ${SAVE}`);
  await folder.becomes({ port: "82" });
  expect(folder.has("pub.json")).toBe(false);
  expect(await folder.shell("git switch -q main")).toMatchObject({ status: 0 });
});

test("an old snapshot that git checks out is brought up to date", async () => {
  const folder = withCommittedOutput();
  folder.write({ "app.properties": "port=81\n" });
  await folder.watch([]);
  folder.sh("git checkout -q pub.json");
  await folder.becomes({ port: "81" }, "pub.json");
});

test.each([
  [".gitignore", "echo local.properties >>.gitignore"],
  ["info/exclude", "mkdir -p .git/info; echo local.properties >.git/info/exclude"],
  ["core.excludesFile", "echo local.properties >.git/mine; git config core.excludesFile .git/mine"],
])("a portable output follows %s and the index", async (_, ignore) => {
  const folder = withCommittedOutput();
  folder.write({ "local.properties": "db.password=Zq11\n" });
  await folder.watch([]);
  await folder.holds("pub.json", "Zq11");
  folder.sh(ignore);
  await folder.becomes({ port: "80" }, "pub.json");
  folder.sh("git add -f local.properties");
  await folder.holds("pub.json", "Zq11");
});

test("a write makes the folders below a kept one, and never that one", () => {
  const folder = new Folder(inFolder("here", PROJECT));
  const writeBelow = (module) => {
    const options = { mode: 0o600, inPlace: false, mustExist: folder.path(module) };
    stageFile(folder.path(`${module}/a/b/out`), "text", options).commit();
  };
  writeBelow("here");
  expect(() => writeBelow("gone")).toThrow("ENOENT");
  expect([folder.read("here/a/b/out"), folder.has("gone")]).toEqual(["text", false]);
});

test.each([
  { CHOKIDAR_USEPOLLING: "true", CHOKIDAR_INTERVAL: "100" },
  { CHOKIDAR_USEPOLLING: "false", CHOKIDAR_INTERVAL: "soon" },
])("chokidar's variables %j break nothing, and reach the command", async (env) => {
  const folder = new Folder(PROJECT);
  const daemon = await folder.watch(["-o", "out.json", "--on-change", "printenv CHOKIDAR_INTERVAL >>seen"], { env });
  await folder.holds("seen", env.CHOKIDAR_INTERVAL);
  folder.write({ "app.properties": "port=81\n" });
  await until(() => folder.read("seen") === `${env.CHOKIDAR_INTERVAL}\n`.repeat(2));
  expect(daemon.stderr).not.toContain("error");
});
