// init --hook beside the tools that manage hooks, with real commits through each.
import { expect, test } from "bun:test";
import { join } from "node:path";
import { cleanUpAfterEach, Folder, isInstalled, ROOT } from "../support/harness.ts";
import {
  config,
  expectGuarded,
  inFolder,
  LOOP,
  PROFILES,
  PROJECT,
  repository,
  SAVE,
  STAGED_PROJECT,
} from "../support/projects.ts";

cleanUpAfterEach();

const TOOLS = join(ROOT, "node_modules", ".bin");

/** The lines that init prints for a manager's file. */
async function adviceFrom(folder, file) {
  const { stderr } = await folder.run("init --hook");
  expect(stderr).toContain(`add this to ${file}`);
  return stderr.slice(stderr.indexOf("\n", stderr.indexOf(`add this to ${file}`)) + 1);
}

test("one hook guards every project, also after its folder moves", async () => {
  const folder = repository({ ...inFolder("a", PROJECT), ...inFolder("b", PROJECT) });
  folder.sh(`(cd a; antenv init --hook); (cd b; antenv init --hook); git mv b moved; ${SAVE}`);
  expect(folder.read(".git/hooks/pre-commit").match(/antenv: begin/g)).toHaveLength(1);
  await expectGuarded(folder, "a/app.properties");
  await expectGuarded(folder, "moved/app.properties");
});

test("it guards every profile", async () => {
  const folder = repository({ ...STAGED_PROJECT, ...config({ profiles: PROFILES }) });
  folder.sh("antenv init --hook");
  await expectGuarded(folder, "prod.properties");
});

test.each([
  ["shell", "#!/bin/sh\ntest ! -e lint-error\n"],
  ["Node", '#!/usr/bin/env node\nprocess.exit(Number(require("fs").existsSync("lint-error")));\n'],
])("a %s hook that was there keeps working", async (_, hook) => {
  const folder = repository();
  folder.write({ ".git/hooks/pre-commit": hook });
  folder.sh("chmod +x .git/hooks/pre-commit; antenv init --hook");
  await expectGuarded(folder, "app.properties");
  expect((await folder.shell(`touch lint-error; ${SAVE}`)).status).toBe(1);
});

test("a hooks folder that other repositories share is left alone", async () => {
  const shared = new Folder();
  const folder = repository();
  const { status, stderr } = await folder.shell(`git config core.hooksPath '${shared.root}'; antenv init --hook`);
  expect([status, stderr, shared.has("pre-commit")]).toEqual([1, expect.stringContaining("left alone"), false]);
});

test("through husky, also after it installs itself anew", async () => {
  const folder = repository({ ...PROJECT, ".husky/pre-commit": "test ! -e lint-error\n" });
  folder.sh(`'${TOOLS}/husky'; antenv init --hook; '${TOOLS}/husky'`);
  await expectGuarded(folder, "app.properties");
  expect((await folder.shell(`touch lint-error; ${SAVE}`)).status).toBe(1);
});

test("through lefthook, with the entry that init prints", async () => {
  const own = "commit-msg:\n  commands:\n    own:\n      run: 'true'\n";
  const folder = repository({ ...PROJECT, "lefthook.yml": own });
  folder.env.PATH += `:${TOOLS}`;
  folder.sh("lefthook install");
  folder.write({ "lefthook.yml": own + (await adviceFrom(folder, "lefthook.yml")) });
  folder.sh("lefthook install");
  expect(folder.read(".git/hooks/pre-commit")).toContain("lefthook");
  await expectGuarded(folder, "app.properties");
});

test.if(isInstalled("pre-commit"))("through pre-commit, with the entry that init prints", async () => {
  const folder = repository({ ...PROJECT, ".pre-commit-config.yaml": "repos: []\n" });
  folder.sh("pre-commit install");
  folder.write({ ".pre-commit-config.yaml": `repos:\n${await adviceFrom(folder, ".pre-commit-config.yaml")}` });
  await expectGuarded(folder, "app.properties");
  folder.write({ "app.properties": LOOP });
  expect((await folder.commit().shell("pre-commit run --all-files")).stdout).toMatch(/antenv\.+Failed/);
});
