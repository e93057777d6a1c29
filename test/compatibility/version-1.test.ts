// The files in version-1/ were written by the first release. Its URL names a port on which nothing need listen.
import { expect, test } from "bun:test";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { cleanUpAfterEach, Folder } from "../support/harness.ts";
import { expectGuarded } from "../support/projects.ts";

cleanUpAfterEach();

function stored() {
  const folder = new Folder();
  cpSync(join(import.meta.dirname, "version-1"), folder.root, { recursive: true });
  folder.env.ANTENV_CACHE_DIR = folder.path("cache");
  return folder;
}

test("its antenv.json and URL cache give its snapshots, byte for byte", async () => {
  expect((await stored().run("compile --offline --check")).status).toBe(0);
});

test.each(["env", "json", "properties", "sh", "expand", "python", "compose", "docker", "github"])(
  "its %s snapshot is known as antenv's own",
  async (ending) => {
    const folder = stored();
    const command = `compile --offline -o out.${ending} --format ${ending === "sh" ? "shell" : ending}`;
    const before = folder.read(`out.${ending}`);
    await folder.run(`${command} -Ddb.port=1`);
    expect(folder.read(`out.${ending}`)).toBe(before.replace("5432", "1"));
  },
);

test("its hook works, and init --hook renews it", async () => {
  const folder = stored().commit();
  folder.sh("rm out.*; git commit -qam clean; install -m 755 pre-commit .git/hooks/");
  await expectGuarded(folder, "app.properties");
  folder.sh("antenv init --hook --offline");
  expect(folder.read(".git/hooks/pre-commit").match(/check --staged.*/g)).toEqual([
    "check --staged --all-projects || exit 1",
  ]);
  await expectGuarded(folder, "app.properties");
});
