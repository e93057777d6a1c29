import { expect, test } from "bun:test";
import { cleanUpAfterEach, Folder } from "../support/harness.ts";

cleanUpAfterEach();

test("a module's ignored settings do not reach a portable output", async () => {
  const folder = new Folder({
    "m/build.xml": '<project><property name="a" value="shared"/></project>',
    "antenv.json": JSON.stringify({ modules: ["m"], outputs: [{ path: "p.json", portable: true }] }),
    "m/antenv.json": JSON.stringify({ defines: { a: "mine" } }),
    ".gitignore": "m/antenv.json",
  }).commit();
  expect([(await folder.run("compile")).stderr, folder.has("m/p.json")]).toEqual([
    expect.stringContaining("git ignores the settings"),
    false,
  ]);
  folder.sh("git add -f m/antenv.json");
  expect((await folder.run("compile")).status).toBe(0);
});

test("an ignored template is not just called missing", async () => {
  const folder = new Folder({ "build.xml": "<project/>", "t.in": "x", ".gitignore": "t.in" }).commit();
  expect((await folder.run("compile --template t.in -o t --portable")).stderr).toContain("no file that git ignores");
});
