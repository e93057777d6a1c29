// What people read, on a real terminal where that matters.
import { describe, expect, test } from "bun:test";
import { cleanUpAfterEach, Folder, project, raw, serve, sleep } from "../support/harness.ts";
import { config, inFolder, PROFILES, PROJECT, repository, STAGED_PROJECT } from "../support/projects.ts";

cleanUpAfterEach();

async function onTerminal(folder, command, env = {}) {
  const script = ["script", "-qec", `stty cols 60 rows 20; ${command}`, "/dev/null"];
  const { stdout } = await folder.spawn(script, { env: { NO_COLOR: "1", TERM: "xterm", PAGER: "cat", ...env } }).ended;
  return stdout.replaceAll("\r\n", "\n");
}
const wordsIn = (text) => text.split(/\s+/).filter(Boolean);

describe("on a terminal", () => {
  test("help is wrapped, loses no word, and groups its flags", async () => {
    const folder = new Folder();
    const shown = await onTerminal(folder, "antenv watch --help");
    expect(shown).not.toMatch(/.{61}/);
    expect(wordsIn(shown)).toEqual(wordsIn((await folder.run("watch --help")).stdout));
    expect(shown).toMatch(/WATCHING\n +--debounce/);
  });

  test("a warning has its remedy on a line of its own", async () => {
    const folder = new Folder({
      "build.xml": project(raw`<property name="a.rather.long.name" value="#{nothing.sets.this}"/>`),
    });
    const shown = await onTerminal(folder, "antenv compile");
    expect([shown, shown]).toEqual([expect.not.stringMatching(/.{61}/), expect.stringMatching(/^ {2}Set it/m)]);
  });

  test("data is not wrapped", async () => {
    const value = "word ".repeat(30).trim();
    expect(await onTerminal(new Folder({ ...PROJECT, "app.properties": `a=${value}` }), "antenv get a")).toBe(
      `${value}\n`,
    );
  });

  test("only long output is paged, and a missing pager loses nothing", async () => {
    const folder = new Folder(PROJECT);
    const env = { PAGER: "sed s/^/paged/" };
    expect(await onTerminal(folder, "antenv watch --help", env)).toMatch(/^paged/);
    expect(await onTerminal(folder, "antenv explain port", env)).toMatch(/^port/);
    expect(await onTerminal(folder, "antenv watch --help", { PAGER: "no-such-pager" })).toContain("--debounce");
  });

  test("a slow URL shows progress, which is then cleared", async () => {
    const { host } = await serve((_, response) => sleep(1600).then(() => response.end("a=1")));
    const folder = new Folder({ "build.xml": project(`<property url="http://${host}/a"/>`) });
    expect(await onTerminal(folder, "antenv get a")).toMatch(/resolving the build, \d+ s\r.\[K1\n$/);
  });
});

describe("explain", () => {
  test("draws who loads whom, and how each file's writes fared", async () => {
    const folder = new Folder({
      "build.xml": project('<import file="i.xml"/><property file="b"/>'),
      "i.xml": project('<property file="a"/><property file="none"/>'),
      a: "k=1",
      b: "k=2\nl=3",
    });
    const lines = (await folder.run("explain")).stdout.split("\n").slice(1, 6);
    expect(lines.map((line) => line.replace(/, line \d+$/, "").replace(/(\w) +/g, "$1 "))).toEqual([
      "  build.xml 0 won, 0 lost",
      "  ├─ i.xml 0 won, 0 lost",
      "  │  ├─ a 1 won, 0 lost",
      "  │  └─ none missing",
      "  └─ b 1 won, 1 lost",
    ]);
  });

  test("a row that is too wide goes on inside the tree, with its counts whole", async () => {
    const long = "n".repeat(48);
    const folder = new Folder({
      "build.xml": project(`<property file="${long}"/><property file="b"/>`),
      [long]: "k=1",
    });
    expect(await onTerminal(folder, "antenv explain")).toMatch(/^ {2}├─ n+\n {2}│ +1 won, 0 lost, line \d+\n {2}└─ b/m);
  });

  test("takes names and globs, and fails for one that is not set", async () => {
    const { status, stdout, stderr } = await new Folder(STAGED_PROJECT).run("explain port ho* none --json");
    expect([status, Object.keys(JSON.parse(stdout)), stderr]).toEqual([
      1,
      ["port", "host"],
      expect.stringContaining('"none"'),
    ]);
  });

  test("shows what was set until the build stops", async () => {
    const { status, stdout } = await new Folder({ "build.xml": project('<property name="a" value="1"/><fail/>') }).run(
      "explain a",
    );
    expect([status, stdout]).toEqual([1, expect.stringContaining("a = 1")]);
  });
});

describe("diff", () => {
  test("--table has the names that differ, and masks secrets", async () => {
    const folder = new Folder({
      ...STAGED_PROJECT,
      "prod.properties": "host=p\ndb.password=hunter22",
      ...config({ profiles: PROFILES }),
    });
    expect((await folder.run("diff --table")).stdout.split("\n").map(wordsIn)).toEqual([
      ["dev", "prod"],
      ["db.password", "(not", "set)", "********"],
      ["host", "d", "p"],
      ["stage", "dev", "prod"],
      [],
    ]);
  });

  test("--table stacks what does not fit a terminal, and cuts nothing", async () => {
    const long = "x".repeat(40);
    const files = { "dev.properties": `h=${long}d`, "prod.properties": `h=${long}p` };
    const folder = new Folder({ ...STAGED_PROJECT, ...files, ...config({ profiles: PROFILES }) });
    expect(await onTerminal(folder, "antenv diff --table")).toStartWith(`h\n  dev   ${long}d\n  prod  ${long}p\n`);
  });

  test("--table shows a shared row once, and sums up the rows that follow from it", async () => {
    const build = (name) => project(`<property name="jar" value="${name}-\${stage}"/>`);
    const modules = [..."abcdefghijklmno"].map((name) => [`${name}/build.xml`, build(name)]);
    const folder = new Folder({
      ...Object.fromEntries(modules),
      "a/build.xml": project('<condition property="debug"><equals arg1="${stage}" arg2="dev"/></condition>'),
      ...config({ modules: ["*"], profiles: PROFILES }),
    });
    expect((await folder.run("diff --table")).stdout).toBe(`module a:
       dev   prod
debug  true  (not set)

module a, and 14 more builds:
       dev  prod
stage  dev  prod

14 values in 14 builds follow from that: jar. --verbose lists all.
`);
    expect((await folder.run("diff --table --verbose")).stdout.match(/^jar/gm)).toHaveLength(14);
  });

  test("--set shows what follows", async () => {
    const folder = new Folder({ ...PROJECT, "app.properties": "port=80\nurl=h:${port}" });
    expect((await folder.run("diff --set port=81")).stdout).toBe(
      "~ port = 80 -> 81\n~ url = h:80 -> h:81   (through port)\n",
    );
  });

  test("a shared change is shown once, and what follows is summed up", async () => {
    const build = (name) => project(`<property file="../v"/><property name="jar" value="${name}-\${version}"/>`);
    const modules = Array.from({ length: 15 }, (_, index) => [
      `m${index}/build.xml`,
      build(`m${String.fromCharCode(97 + index)}`),
    ]);
    const folder = repository({ ...Object.fromEntries(modules), v: "version=1", ...config({ modules: ["m*"] }) });
    folder.write({ v: "version=2" });
    expect((await folder.run("diff")).stdout).toBe(
      "module m0, and 14 more builds:\n~ version = 1 -> 2\n\n15 values in 15 builds follow from that: jar. --verbose lists all.\n",
    );
    expect((await folder.run("diff --verbose")).stdout.match(/~ jar/g)).toHaveLength(15);
    folder.write({ "m3/build.xml": build("edited") });
    expect((await folder.run("diff")).stdout).toContain("~ jar = md-1 -> edited-2");
  });
});

test("antenv.json may hold comments and trailing commas", async () => {
  const settings = '// why\n{ /* a\n b */ "defines": { "url": "http://h/*x*/", }, "targets": [], } // end';
  expect((await new Folder({ ...PROJECT, "antenv.json": settings }).run("get url")).stdout).toBe("http://h/*x*/\n");
});

test("a daemon's line names its module and profile", async () => {
  const folder = new Folder({ ...inFolder("a", STAGED_PROJECT), ...config({ modules: ["a"], profiles: PROFILES }) });
  const daemon = await folder.watch();
  folder.write({ "a/app.properties": "port=81" });
  await daemon.says("changed port=81 [module a, profile dev]");
});
