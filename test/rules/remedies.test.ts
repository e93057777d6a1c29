// Advice works when it is followed to the letter. Each case runs a command, takes the flags out of the remedy that it
// prints, types them into a shell after the same command, and sees the finding go.
import { describe, expect, test } from "bun:test";
import { FORMAT_NAMES } from "../../src/snapshot/formats/table.ts";
import { cleanUpAfterEach, Folder, project, serve } from "../support/harness.ts";

cleanUpAfterEach();

interface Case {
  files: Record<string, string | Buffer>;
  /** What stands after `antenv`. By default `check`. */
  command?: string;
  /** Shell lines that run first. */
  setUp?: string;
  env?: Record<string, string>;
  /** Text that shows the finding, and must be gone afterwards. */
  finding: string;
  /** Each is tried by itself. All the matches of one are typed together: its group if it has one, else the whole. */
  ways: RegExp[];
  /** Follows a flag that the remedy gives bare, or stands for `…`, which is otherwise 1. */
  value?: string;
}

const build = (body: string, files: Case["files"] = {}): Case["files"] => ({ "build.xml": project(body), ...files });
const entries = (text: string | Buffer): Case["files"] =>
  build('<property file="a.properties"/>', { "a.properties": text });
const copying = (name: string): string => `<property name="copy" value="\${${name}}"/>`;
const program = (name: string, more = ""): string => `<exec executable="${name}" outputproperty="out" ${more}/>`;

// A name may hold spaces, so each pattern runs to where the sentence goes on.
const DEFINE = /[Pp]ass ('?-D.*?=…'?)/g;
const RENAME = /(--rename .*)\.$/gm;
const EXCLUDE = /(--exclude .*)\.$/gm;
const ALLOW_EXEC = /(--allow-exec .*)\.$/gm;
const TARGET = /Try (--target .*?)(?:, or else .*)?\.$/gm;
const BARE_DEFINE = /with (-D)\b/g;

async function follow({ files, command = "check", setUp = ":", env, finding, ways, value }: Case): Promise<void> {
  for (const way of ways) {
    const folder = new Folder(files);
    folder.sh(setUp);
    const before = await folder.shell(`antenv ${command} 2>&1`, { env });
    expect(before.stdout).toContain(finding);
    const flags = [...before.stdout.matchAll(way)].map(([whole, group = whole]) =>
      /^-[-\w]+$/.test(group) && value ? `${group} ${value}` : group.replace("…", value ?? "1"),
    );
    expect(flags, `${way} in: ${before.stdout}`).not.toEqual([]);
    const typed = `antenv ${command} ${flags.join(" ")}`;
    const after = await folder.shell(`${typed} 2>&1`, { env });
    expect(after.stdout, typed).not.toContain(finding);
    expect(after.status, `${typed}\n${after.stdout}`).toBe(0);
  }
}

const cases = (table: Record<string, Case>): void => test.each(Object.entries(table))("%s", (_, each) => follow(each));

describe("--rename", () => {
  const collision = (text: string): Case => ({ files: entries(text), finding: "[name-collision]", ways: [RENAME] });
  const reserved = (text: string): Case => ({ files: entries(text), finding: "[reserved-name]", ways: [RENAME] });
  cases({
    "two names on one variable": collision("db.url=1\ndb_url=2\n"),
    "three names on one variable": collision("db.url=1\ndb_url=2\ndb-url=3\n"),
    "a collision whose next variable is taken": collision("db.url=1\ndb_url=2\ndb.url.2=3\n"),
    "a colliding name with a space": collision("db.url=1\ndb\\ url=2\n"),
    "colliding names with a quote and a dollar": collision("db.url=1\ndb'url=2\ndb$url=3\n"),
    "a colliding name with an equals sign": collision("db.url=1\ndb\\=url=2\n"),
    "a collision under a prefix": { ...collision("db.url=1\ndb_url=2\n"), command: "check --prefix APP_" },
    "a reserved name": reserved("path=/api\n"),
    "two names on one reserved variable": reserved("path=/api\nPath=/web\n"),
    "a reserved name with a space": reserved("node\\ options=1\n"),
  });
});

describe("--exclude and --include", () => {
  const publicSecret = { command: "check --prefix VITE_", finding: "[public-secret]" };
  cases({
    "two names on one key": {
      files: entries("app.port=1\nport=2\n"),
      command: "check -o out.json --strip-prefix app.",
      finding: "[name-collision]",
      ways: [EXCLUDE],
    },
    "a secret for the browser": { ...publicSecret, files: entries("a=1\ndb.password=Zq11\n"), ways: [EXCLUDE] },
    "such a secret with a space": { ...publicSecret, files: entries("a=1\ndb\\ password=Zq11\n"), ways: [EXCLUDE] },
    "what the browser may see": {
      ...publicSecret,
      files: entries("a=1\ndb.password=Zq11\n"),
      ways: [/--include/g],
      value: "a",
    },
    "a value that the format cannot carry": {
      files: entries("a=1\ndir=C:\\\\temp\\\\\n"),
      finding: "[uncarried-value]",
      ways: [/(--exclude) it/g],
      value: "dir",
    },
  });
});

describe("--format", () => {
  const mismatch = { files: entries("a=1\n"), finding: "[format-mismatch]" };
  cases({
    "a name that another format owns": {
      ...mismatch,
      command: "check -o a.json --format env",
      ways: [/--format \w+/g],
    },
    "a name that says little": { ...mismatch, command: "check -o app.conf", ways: [/--format \w+/g] },
    "a name that another format suits": {
      ...mismatch,
      command: "check -o app.tsx",
      ways: [/--format \w+/g],
    },
    "a dollar that readers expand": {
      files: entries("word=pa$word\n"),
      command: "compile",
      finding: "[expanding-reader]",
      ways: [/use (--format \w+)/g, /or (--format \w+)/g],
    },
  });

  test("is not offered for a name that no format suits", async () => {
    const folder = new Folder(mismatch.files);
    for (const format of FORMAT_NAMES) {
      const { stderr } = await folder.run(`check -o app.js --format ${format}`);
      expect(stderr).toContain(mismatch.finding);
      expect(stderr).not.toContain("another --format");
    }
  });
});

describe("--encoding", () => {
  const shiftJis = entries(Buffer.from("city=\x93\x8c\x8b\x9e\x93\x73\n", "latin1"));
  cases({
    "a file that Ant reads otherwise": {
      files: entries("city=Köln\n"),
      finding: "[encoding]",
      ways: [/(--encoding \S+) for Ant's/g, /(--encoding \S+) to keep/g],
    },
    "a legacy encoding": { files: shiftJis, finding: "[encoding]", ways: [/--encoding/g], value: "shift_jis" },
    "bytes that do not fit": {
      files: shiftJis,
      command: "check --encoding utf-8",
      finding: "[syntax]",
      ways: [/--encoding/g],
      value: "shift_jis",
    },
  });
});

describe("--target", () => {
  const setting = (name: string): string => `<target name="${name}"><property name="port" value="80"/></target>`;
  const needsTarget = { finding: "[needs-target]", ways: [TARGET] };
  const unasked = { command: "get port", finding: "[unset]", ways: [TARGET] };
  cases({
    "a top level that sets nothing": { ...needsTarget, files: build(setting("init")) },
    "several targets": { ...needsTarget, files: build(setting("init") + setting("setup")) },
    "a target with a space": { ...needsTarget, files: build(setting("set up")) },
    "a target with a leading dash": { ...needsTarget, files: build(setting("-init")) },
    "a name that a target sets": { ...unasked, files: build(setting("init")) },
    "a name that a target with a space sets": { ...unasked, files: build(setting("set up")) },
  });
});

describe.each(["stage", "my stage"])("-D for %p", (name) => {
  const unresolved = { finding: "[unresolved-reference]", ways: [DEFINE] };
  cases({
    "an unresolved reference": { ...unresolved, files: build(copying(name)) },
    "one beside a missing file": { ...unresolved, files: build(`<property file="no.properties"/>${copying(name)}`) },
    "an unmet condition": {
      ...unresolved,
      files: build(`<condition property="${name}"><equals arg1="a" arg2="b"/></condition>${copying(name)}`),
    },
    "a <fail>": { files: build(`<fail unless="${name}"/>`), finding: "[fail]", ways: [DEFINE, /--ignore-fail/g] },
    "an import by that name": {
      files: build(`<import file="\${${name}}.xml"/>`, { "1.xml": "<project/>" }),
      finding: "[missing-source]",
      ways: [DEFINE, /--ignore-missing/g],
    },
    "an unknown value": { files: build(`<input addproperty="${name}"/>`), finding: "[unknown-value]", ways: [DEFINE] },
    "a requirement": {
      files: build("", { "antenv.json": JSON.stringify({ require: [name] }) }),
      finding: "[require]",
      ways: [DEFINE],
    },
    "a definition in ANT_OPTS": {
      files: build(`<property name="${name}" value="dev"/>`),
      env: { ANT_OPTS: `"-D${name}=1"` },
      finding: "[ignored-option]",
      ways: [DEFINE],
    },
  });
});

describe("-D", () => {
  cases({
    "a write of a built-in name": {
      files: build('<property name="user.name" value="shop"/>'),
      finding: "[dead-write]",
      ways: [DEFINE],
      value: "shop",
    },
    "a step that could set anything": {
      files: build('<script language="javascript" src="version.js"/>'),
      command: "get version",
      finding: '"version"',
      ways: [BARE_DEFINE],
      value: "version=1",
    },
  });

  test.each([
    ["a name that is written twice", "port", '<property name="port" value="1"/><property name="port" value="2"/>'],
    ["a built-in name", "user.name", '<property name="user.name" value="shop"/>'],
  ])("explain says how to override %s", async (_, name, body) => {
    const folder = new Folder(build(body));
    const [flag] = /'?-D.*?=…'?/.exec(folder.sh(`antenv explain ${name}`));
    expect(folder.sh(`antenv get ${name} ${flag.replace("…", "mine")}`)).toBe("mine\n");
  });
});

describe("-D for a name that is tested for truth", () => {
  const failing = (steps: string): Case => ({ files: build(steps), finding: "[fail]", ways: [/Pass (-D\S+)\./g] });
  cases({
    "<istrue>": failing('<fail><condition><not><istrue value="${agreed}"/></not></condition></fail>'),
    "<isfalse>": failing('<fail><condition><isfalse value="${agreed}"/></condition></fail>'),
    "through a condition": failing(
      '<condition property="ok"><istrue value="${agreed}"/></condition><fail unless="ok"/>',
    ),
    unless: failing('<fail unless="${agreed}"/>'),
  });
});

describe("-D is not offered for a <local> name, which it cannot reach", () => {
  const inScope = (steps: string): Folder =>
    new Folder(build(`<property file="no.properties"/><sequential><local name="x"/>${steps}</sequential>`));
  const adviceIn = async (folder: Folder, flags: string): Promise<string[]> =>
    JSON.parse((await folder.run(`check --reporter json${flags}`)).stdout).map(({ remedy }) => remedy);

  test.each([
    ["a reference", copying("x")],
    ["a <fail>", '<fail unless="x"/>'],
    ["an import", '<import file="${x}.xml" optional="false"/>'],
  ])("%s", async (_, step) => {
    const advice = [expect.stringMatching(/^Set it just above that step, as -D does not reach a <local>\./)];
    for (const flags of ["", " -Dx=1"]) expect(await adviceIn(inScope(step), flags)).toEqual(advice);
    const mended = inScope(`<property name="x" value="1"/>${step}`);
    mended.write({ "1.xml": "<project/>" });
    expect(await adviceIn(mended, "")).toEqual([]);
  });

  test("a nested <name>", async () => {
    const folder = new Folder(build(`<sequential><local><name>w x</name></local>${copying("x")}</sequential>`));
    expect(await adviceIn(folder, "")).toEqual([expect.stringContaining("does not reach a <local>")]);
  });

  test.each([copying("x"), '<fail unless="x"/>'])("in a macro that is called in its scope: %s", async (step) => {
    const macro = `<macrodef name="m"><sequential>${step}</sequential></macrodef>`;
    const folder = new Folder(build(`${macro}<sequential><local name="x"/><m/></sequential>`));
    expect(await adviceIn(folder, "")).toEqual([expect.stringContaining("does not reach a <local>")]);
  });

  test.each([
    ["a reference", copying("x"), "pass -Dx=…"],
    ["a <fail>", '<fail unless="x"/>', "Pass -Dx=…"],
    ["a late definition", `${copying("x")}<property name="x" value="1"/>`, "Move the definition"],
    ["a file's name", '<property file="${x}.properties"/><property name="x" value="1"/>', "Move the definition"],
  ])("but outside its scope, nothing changes for %s", async (_, steps, advice) => {
    const scope = '<local name="x"/><property name="x" value="2"/>';
    const around = `<property name="a" value="1"/><sequential>${scope}</sequential>${steps}<target name="t">${scope}</target>`;
    expect(await adviceIn(new Folder(build(around)), "")).toEqual([expect.stringContaining(advice)]);
  });

  test("an unmet condition", async () => {
    const folder = inScope(`<condition property="x"><equals arg1="a" arg2="b"/></condition>${copying("x")}`);
    expect(await adviceIn(folder, "")).toEqual(["Give that <condition> an alternative."]);
  });
});

describe("--allow-exec", () => {
  const script = (path: string): Case => ({
    files: build(program(`\${basedir}/${path}`), { [path]: "#!/bin/sh\necho 1\n" }),
    setUp: `chmod +x '${path}'`,
    finding: "[unknown-value]",
    ways: [ALLOW_EXEC, DEFINE],
  });
  cases({
    "a program on the PATH": { files: build(program("echo")), finding: "[unknown-value]", ways: [ALLOW_EXEC, DEFINE] },
    "a script of the project": script("tools/version.sh"),
    "a script with a space in its path": script("my tools/version.sh"),
  });

  test.each([
    ["is missing", "no-such-program", ""],
    ["fails", "false", 'failonerror="true"'],
  ])("is dropped for a program that %s", async (_, name, more) => {
    const folder = new Folder(build(program(name, more)));
    const before = await folder.shell(`antenv check --allow-exec ${name}`);
    expect(before.stderr).toContain("pass its result with -D and drop --allow-exec");
    expect(await folder.shell("antenv check --strict -Dout=1")).toMatchObject({ status: 0 });
  });
});

describe("flags that choose, or go on", () => {
  const modules = {
    "antenv.json": '{ "modules": ["*"] }',
    "api/build.xml": project('<property name="a" value="1"/>'),
    "web/build.xml": project('<property name="a" value="2"/>'),
  };
  const elsewhere = (path: string): Case => ({
    files: { [path]: project('<property name="a" value="1"/>') },
    finding: "[missing-source]",
    ways: [/Pass (-f .*?), or/g],
  });
  const foreign = { files: { ...entries("a=1\n"), ".env": "KEY=mine\n" }, command: "compile", finding: "[output]" };
  cases({
    "--ignore-fail": { files: build('<fail message="no"/>'), finding: "[fail]", ways: [/--ignore-fail/g] },
    "--ignore-missing": {
      files: build('<import file="sdk.xml"/>'),
      finding: "[missing-source]",
      ways: [/--ignore-missing/g],
    },
    "--force for someone's own file": { ...foreign, ways: [/--force/g] },
    "-o for someone's own file": { ...foreign, ways: [/with (-o)/g], value: "other.env" },
    "--force for settings that exist": {
      files: { ...entries("a=1\n"), "antenv.json": "{}" },
      command: "init",
      finding: "already exists",
      ways: [/--force/g],
    },
    "-o for a format that does not suit .env": {
      files: entries("a=1\n"),
      command: "check --format json",
      finding: "[format-mismatch]",
      ways: [/with (-o \S+), or/g, /with (-o -)\./g],
    },
    "-f": elsewhere("ant/build.xml"),
    "-f for a path with a space": elsewhere("my app/build.xml"),
    "--module": {
      files: modules,
      command: "get a",
      finding: "needs one module",
      ways: [/(--module) FOLDER/g],
      value: "web",
    },
    "--verbose": { files: entries("a=${none}\n"), command: "get a", finding: "for the detail", ways: [/--verbose/g] },
    "--lib": {
      files: build('<available resource="javax/shop/Shop.class" property="found"/>', {
        "lib/javax/shop/Shop.class": "",
      }),
      env: { ANT_ARGS: "-lib lib" },
      finding: "[unknown-value]",
      ways: [/--lib/g],
      value: "lib",
    },
  });

  test("--offline, and the way to fill the cache for it", async () => {
    const server = await serve((_, response) => response.end("a=1\n"));
    const folder = new Folder(build(`<property url="${server.url}"/>`));
    const uncached = await folder.shell("antenv compile --offline");
    await folder.shell(/Run (antenv compile) once without --offline/.exec(uncached.stderr)[1]);
    server.close();
    const [, flag] = /pass (--offline)/.exec((await folder.shell("antenv get a")).stderr);
    expect(await folder.shell(`antenv get a ${flag}`)).toMatchObject({ status: 0, stdout: "1\n" });
  });

  test("--status-file", async () => {
    const folder = new Folder({ ...entries("a=1\n"), "notes.txt": "mine\n" });
    const command = "antenv watch --status-file notes.txt";
    const [, flag] = /another file with (--status-file)/.exec((await folder.shell(command)).stderr);
    await folder.spawn(["sh", "-c", `exec ${command} ${flag} status.json`]).says("watching for changes");
    await folder.holds("status.json", '"pid"');
  });

  test("--override", async () => {
    const folder = new Folder(entries("port=80\n"));
    const [flag] = /--override/.exec((await folder.shell("PORT=1 antenv run -- true")).stderr);
    expect(folder.sh(`PORT=1 antenv run ${flag} -- printenv PORT`)).toBe("80\n");
  });
});

describe("what init suggests", () => {
  const setting = (name: string, count: number): string => {
    const steps = Array.from({ length: count }, (_, index) => `<property name="${name}${index}" value="1"/>`);
    return `<target name="${name}">${steps.join("")}</target>`;
  };
  const top = '<property name="a" value="1"/><property name="b" value="2"/>';
  const other = (path: string): Case["files"] => build(top, { [path]: project(top) });
  test.each([
    [
      "another target",
      build(top + setting("init", 1) + setting("configure", 20)),
      /(antenv init --force) with (--target .*?) \(/,
      "configure",
    ],
    ["another build file", other("tools/build.xml"), /(antenv init --force) with one of: (-f .*)/, "tools/build.xml"],
    [
      "a build file with a space",
      other("my tools/build.xml"),
      /(antenv init --force) with one of: (-f .*)/,
      "my tools/",
    ],
    [
      "a front end",
      build(top, { "web/package.json": '{ "devDependencies": { "vite": "8" } }' }),
      /run (antenv init --force) (-o .*)/,
      "web/.env",
    ],
  ])("%s", async (_, files, advice, setting) => {
    const folder = new Folder(files);
    const { stdout } = await folder.shell("antenv init 2>&1");
    expect(stdout).toMatch(advice);
    const typed = advice.exec(stdout).slice(1).join(" ");
    const { status, stderr } = await folder.shell(typed);
    expect(status, `${typed}\n${stderr}`).toBe(0);
    expect(folder.read("antenv.json")).toContain(setting);
  });
});
