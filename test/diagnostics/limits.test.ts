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

test("on Deno, a requirement that backtracks is given up", async () => {
  const [, words, files] = HOSTILE_INPUTS.find(([name]) => name === "a requirement that backtracks");
  expect((await new Folder(files()).compile([], { runtime: "deno" })).stderr).toContain(words);
});

test.each([
  ["a*", "", 0],
  ["a+", "", 1],
  ["a|ab", "ab", 0],
  ["a*", "b", 1],
])("the pattern %s on '%s' gives the status %d", async (pattern, value, status) => {
  const folder = new Folder({
    "build.xml": project(`<property name="k" value="${value}"/>`),
    "antenv.json": JSON.stringify({ require: { k: { pattern } } }),
  });
  expect((await folder.compile()).status).toBe(status);
});

test("a module glob with ten ** finds each module once", async () => {
  const folder = new Folder({
    [`${"d/".repeat(20)}build.xml`]: project('<property name="k" value="v"/>'),
    "antenv.json": JSON.stringify({ modules: ["**/".repeat(10)] }),
  });
  expect((await folder.compile()).values).toEqual({ k: "v" });
});

test("imports in a target that go through links in a circle are followed once", async () => {
  const imports = '<import file="a/build.xml"/><import file="b/build.xml"/>';
  const folder = new Folder({
    "build.xml": project(`<property name="k" value="v"/><target name="t">${imports}</target>`),
  });
  folder.sh("ln -s . a; ln -s . b");
  expect((await folder.run("explain k")).stdout).toContain("k = v");
});

test("a text that takes too long to search for secrets is hidden", async () => {
  const secrets = Array.from({ length: 2000 }, (_, index) => `password${index}=${"a".repeat(index + 6)}b\n`);
  const folder = new Folder({ "a.properties": `${secrets.join("")}v=${"a".repeat(200_000)}-aaaaaab\n` });
  const { stdout } = await folder.run("explain v -f a.properties");
  expect(stdout).toContain("a******** (the rest is hidden, as it takes too long to search for secrets)");
});
