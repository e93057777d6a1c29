// The files in version-2/ were written by the last release before 0.2.0. Its hook is tested in check/trust.test.ts.
import { expect, test } from "bun:test";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { cleanUpAfterEach, Folder, until } from "../support/harness.ts";

cleanUpAfterEach();

function stored() {
  const folder = new Folder();
  cpSync(join(import.meta.dirname, "version-2"), folder.root, { recursive: true });
  return folder;
}

test("its profiles and modules give its snapshots, byte for byte", async () => {
  const { status, stderr } = await stored().run("compile --strict");
  expect([status, stderr.match(/is unchanged/g)?.length]).toEqual([0, 10]);
});

test("its snapshots are known as antenv's own", async () => {
  const folder = stored();
  expect((await folder.run("compile -Dport=1")).stderr.match(/^wrote/gm)).toHaveLength(10);
});

test("its status file is taken over, and keeps every field", async () => {
  const folder = stored();
  const before = folder.json("status.json");
  await folder.watch("--status-file status.json");
  await until(() => folder.json("status.json").state === "ok");
  expect(folder.json("status.json")).toMatchObject({
    ...before,
    state: "ok",
    pid: expect.any(Number),
    lastGoodSnapshot: expect.any(String),
  });
});
