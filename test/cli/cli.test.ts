import { expect, test } from "bun:test";
import { xmlProps } from "../ant/conformance/support.ts";
import { BINARY, cleanUpAfterEach, DENO, Folder, project, ROOT } from "../support/harness.ts";

cleanUpAfterEach();

const COMMANDS = ["compile", "watch", "check", "get", "explain", "diff", "run", "init", "completions"];

test.each([
  ["compil", 'Did you mean "compile"?'],
  ["compile --formt json", 'Did you mean "--format"?'],
  ["compile --output x", 'Did you mean "--out"?'],
  ["compile --format jsno", 'Did you mean "json"?'],
  ["compile -o", "needs a value"],
  ["compile -o --force", "needs a value"],
  ["compile -Dname", "-Dname=value"],
  ["compile build.xml", "with -f"],
  ["compile --mode 999", "octal"],
  ["compile --prefix A-B", "variable name"],
  ["compile --rename a=$(x)", "variable name"],
  ["compile --encoding klingon", "not known"],
  ["watch --debounce soon", "500ms"],
  ["get", "needs an argument"],
  ["run", "needs a program"],
  ["-f build.xml compile", "before its options"],
])("antenv %s is a usage error", async (line, hint) => {
  expect(await new Folder().run(line)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(hint) });
});

test("Ant's spellings work, and a target may start with a dash", async () => {
  const folder = new Folder({
    "b.xml": project('<target name="-init"><property name="t" value="1"/></target>'),
    p: "p=1\n",
  });
  const { values } = await folder.compile([
    "-buildfile",
    "b.xml",
    "-propertyfile",
    "p",
    "-Da=x=y",
    "-Db",
    "2",
    "-D",
    "c=3",
    "-Dd=",
    "--target",
    "-init",
  ]);
  expect(values).toEqual({ a: "x=y", b: "2", c: "3", d: "", p: "1", t: "1" });
});

test("property files and a build load in the order given", async () => {
  const folder = new Folder({
    "a.properties": "a=first\nwhere=${basedir}\n",
    "sub/build.ant": project('<property name="a" value="2"/><property name="b" value="2"/>'),
    "c.properties": "b=3\nc=3\n",
  });
  expect((await folder.compile(["-f", "a.properties", "-f", "sub/build.ant", "-f", "c.properties"])).values).toEqual({
    a: "first",
    b: "2",
    c: "3",
    where: folder.path("sub"),
  });
  expect(await folder.compile(["-f", "a.propertes"])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('Did you mean "a.properties"?'),
  });
});

test("-f tells XML properties by content, and <property file> warns where Ant would not", async () => {
  const folder = new Folder({
    "A.XML": xmlProps('<entry key="a">1</entry>'),
    "build.xml": project('<property file="A.XML"/>'),
  });
  expect((await folder.compile(["-f", "A.XML"])).values).toEqual({ a: "1" });
  expect((await folder.compile()).stderr).toContain("does not end in .xml");
});

test.each(COMMANDS)("%s --help shows an example, without colour in a pipe", async (command) => {
  const { status, stdout } = await new Folder().run([command, "--help"]);
  expect(status).toBe(0);
  expect(stdout).toMatch(new RegExp(`EXAMPLE\\s+.*antenv ${command}`));
  expect(stdout).not.toContain("\x1b");
});

test("deno task runs the source", async () => {
  const { stdout } = await new Folder().spawn([
    DENO,
    "task",
    "--config",
    `${ROOT}/deno.json`,
    "get",
    "db.port",
    "--config",
    "docs/example/antenv.json",
  ]).ended;
  expect(stdout).toBe("15432\n");
});

test("bash completes commands, flags and choices", () => {
  const complete = (words) =>
    new Folder()
      .sh(
        `bash -c 'source <("$0" completions bash); COMP_WORDS=(antenv "$@"); COMP_CWORD=$#; _antenv; echo "\${COMPREPLY[*]}"' '${BINARY}' ${words}`,
      )
      .trim();
  expect([complete("ex"), complete("check --sta"), complete("compile --format p")]).toEqual([
    "explain",
    "--staged",
    "python properties",
  ]);
});

test.if(Bun.which("fish") !== null)("fish completes flags", () => {
  expect(
    new Folder().sh(`fish -c "'${BINARY}' completions fish | source; complete -C 'antenv check --sta'"`),
  ).toStartWith("--staged\t");
});

test.if(Bun.which("zsh") !== null)("zsh loads its completions", () => {
  expect(
    new Folder().sh(
      `zsh -fc 'autoload compinit; compinit -uD; source <("$0" completions zsh); echo $_comps[antenv]' '${BINARY}'`,
    ),
  ).toBe("_antenv\n");
});

test.if(process.platform === "linux" && Bun.which("script") !== null)(
  "a terminal gets colour unless NO_COLOR, and never a raw control character",
  () => {
    const folder = new Folder({ "a.properties": "a=\\u001b]0;title\\u0007${\\u001b[2J}\\u009b\n" });
    const onTerminal = (line) =>
      folder.sh(`TERM=xterm script -qec "${line.replace("antenv", `'${BINARY}'`)} -f a.properties" /dev/null`);
    expect(onTerminal("antenv check")).toContain("\x1b[1;33m");
    for (const command of [
      "check",
      "get a",
      "explain a",
      "explain",
      "explain --json",
      "compile -o -",
      "compile -o - --format json",
    ]) {
      const shown = onTerminal(`NO_COLOR=1 antenv ${command}`);
      expect(shown).toContain("\\u001b");
      expect(shown).not.toMatch(/[\x07\x1b\x9b]/);
    }
  },
);
