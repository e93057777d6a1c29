import { expect, test } from "bun:test";
import { cleanUpAfterEach, Folder, project } from "../support/harness.ts";
import { HOSTILE_INPUTS } from "../support/hostile-inputs.ts";

cleanUpAfterEach();

for (const runtime of ["binary", "node"]) {
  test.each(HOSTILE_INPUTS.map(([name, words, files, setUp = ""]) => [name, words, files, setUp]))(
    `on ${runtime}, %s is refused with "%s"`,
    async (_, words, files, setUp) => {
      const folder = new Folder(files());
      folder.sh(setUp);
      const { status, stderr } = await folder.compile([], { runtime });
      expect([status, stderr.split("\n")[0]]).toEqual([1, expect.stringContaining(words)]);
    },
  );
}

for (const runtime of ["binary", "node", "deno"]) {
  test.each(["end", "${unset}", "$$$$"])(`on ${runtime}, 10,000 references in a row resolve to %s`, async (last) => {
    const text = Array.from({ length: 10_000 }, (_, index) => `k${index}=\${k${index + 1}}\n`).join("");
    const { status, values, stderr } = await new Folder({ "a.properties": `${text}k10000=${last}\n` }).compile(
      ["-f", "a.properties"],
      { runtime },
    );
    expect(status, stderr).toBe(0);
    expect(values.k0).toBeOneOf(last === "$$$$" ? ["$", "$$"] : [last]);
  });
}

test("followsymlinks=false skips links, the fileset's own folder among them", async () => {
  const count = (name, dir) =>
    `<resourcecount property="${name}"><fileset dir="${dir}" followsymlinks="false"/></resourcecount>`;
  const folder = new Folder({ "build.xml": project(count("real", "d") + count("linked", "link")), "d/f": "" });
  folder.sh("ln -s . d/self; ln -s d link");
  expect((await folder.compile()).values).toEqual({ linked: "0", real: "1" });
});

test("a fileset with a link loop is unknown", async () => {
  const folder = new Folder({
    "build.xml": project('<resourcecount property="n"><fileset dir="d"/></resourcecount>'),
    "d/f": "",
  });
  folder.sh("ln -s . d/self; ln -s .. d/up");
  expect(await folder.compile()).toMatchObject({
    values: {},
    stderr: expect.stringContaining("loop of symbolic links"),
  });
});
