import { describe, expect, test } from "bun:test";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { Random } from "../../scripts/random.ts";
import { watch } from "../../src/index.ts";
import { FORMAT_NAMES } from "../../src/snapshot/formats/table.ts";
import { latin1, utf16be, utf16le } from "../ant/conformance/support.ts";
import {
  cleanUpAfterEach,
  Folder,
  isInstalled,
  later,
  project,
  ROOT,
  raw,
  until,
  useOwnCache,
} from "../support/harness.ts";
import { config, inFolder, PROFILES, PROJECT, STAGED_PROJECT } from "../support/projects.ts";

cleanUpAfterEach();
useOwnCache();

const withTemplate = (template, output = {}, files = {}) =>
  new Folder({
    ...PROJECT,
    "t.in": template,
    ...config({ outputs: [{ path: "out", template: "t.in", ...output }] }),
    ...files,
  });

async function filled(folder, name = "out", words = "compile") {
  const { status, stderr } = await folder.run(words);
  expect([status, stderr]).toEqual([0, expect.not.stringContaining("warning")]);
  return readFileSync(folder.path(name));
}

describe("a template", () => {
  test.each([
    ["${port} $host $$ $${port} ${", {}, "80 $host $$ ${port} ${"],
    ["@port@ ${port} a@b.example, c@d @ port @", { tokens: ["@"] }, "80 ${port} a@b.example, c@d @ port @"],
    ["{{port}}{{port}}", { tokens: ["{{", "}}"] }, "8080"],
  ])("%s", async (template, output, expected) => {
    expect(String(await filled(withTemplate(template, output)))).toBe(expected);
  });

  test("fills once, and takes built-ins", async () => {
    const folder = withTemplate("@a@ @basedir@", { tokens: ["@"] }, { "app.properties": "a=@a@" });
    expect(String(await filled(folder))).toBe(`@a@ ${folder.root}`);
  });

  test.each([
    ["a mark and CRLF", (text) => Buffer.from(`\ufeffé\r\n${text}\r`)],
    ["UTF-16LE", (text) => utf16le(`é${text}\r\n`)],
    ["UTF-16BE", (text) => utf16be(`é${text}\r\n`)],
    ["single bytes", (text) => latin1(`\xe9\x81${text}\n`)],
  ])("keeps %s", async (_, saved) => {
    const folder = withTemplate(saved("${port}"));
    expect(await filled(folder)).toEqual(saved("80"));
    expect((await folder.run("compile --check")).status).toBe(0);
  });

  test.each([
    ["an unset name", "port=80", /"v" cannot be filled in, as it is not set/],
    ["an unresolved reference", "v=${none}", /keeps the text \$\{none\}/],
    ["a line break", "v=a\\nb", /line break/],
  ])("refuses %s at its place", async (_, properties, message) => {
    const { status, stderr } = await withTemplate("\n  ${v}", {}, { "app.properties": properties }).run("compile");
    expect([status, stderr, stderr]).toEqual([1, expect.stringMatching(message), expect.stringContaining("t.in:2:3")]);
  });

  test("a portable one refuses the checkout's path", async () => {
    const { stderr } = await withTemplate("${basedir}", { portable: true }).run("compile");
    expect(stderr).toContain("differs between machines");
  });

  test("follows profiles and modules", async () => {
    const outputs = [{ path: "{profile}.conf", template: "../{profile}.in" }];
    const folder = new Folder({
      ...inFolder("a", STAGED_PROJECT),
      "dev.in": "${host}",
      "prod.in": "${host}",
      ...config({ modules: ["a"], profiles: PROFILES, outputs }),
    });
    expect([String(await filled(folder, "a/dev.conf")), folder.read("a/prod.conf")]).toEqual(["d", "p"]);
  });

  test("its tokens are uses", async () => {
    const { stdout } = await withTemplate("\n${port}").run("explain port --json");
    expect(JSON.parse(stdout).port.usedBy).toMatchObject([{ file: "t.in", line: 2 }]);
  });

  test("is no output of its own", async () => {
    const folder = withTemplate("${port}", { path: "t.in" });
    expect([(await folder.run("compile --force")).status, folder.read("t.in")]).toEqual([1, "${port}"]);
  });

  test("a time stamp does not make it stale, and a value does", async () => {
    const folder = withTemplate(
      "${port} ${now}",
      {},
      {
        "build.xml": project(
          '<tstamp><format property="now" pattern="SSS.ss"/></tstamp><property name="port" value="80"/>',
        ),
      },
    );
    await filled(folder);
    expect((await folder.run("compile --check")).status).toBe(0);
    expect((await folder.run("compile --check -Dport=81")).status).toBe(1);
  });
});

describe("awkward values pass through a real parser", () => {
  const PIECES = [..."\"'\\<>&;#!=: \t\n\r$`%/é\u2028😀", "]]>", "</r>", "&amp;", "\\u0041", "\\n", "x"];
  const random = new Random(1);
  const values = Array.from({ length: 500 }, () =>
    Array.from({ length: random.between(0, 6) }, () => random.pick(PIECES)).join(""),
  );
  const each = (make) => values.map((_, index) => make(`\${v${index}}`, index));
  const python = (script) => (folder) =>
    folder.sh(`python3 -c 'import json, xml.etree.ElementTree as x; print(json.dumps(${script}))'`);
  const JAVA = `class R { public static void main(String[] a) throws Exception {
    var p = new java.util.Properties(); p.load(new java.io.FileInputStream("o.properties"));
    var all = new java.util.StringJoiner(",", "[", "]");
    for (int i = 0; i < p.size(); i++) { var s = new StringBuilder();
      for (char c : p.getProperty("k" + i).toCharArray()) s.append(String.format("%cu%04x", 92, (int) c));
      all.add('"' + s.toString() + '"'); }
    System.out.println(all); } }`;
  const elements = `<r>${each((token) => `<v a='${token}'>${token}</v>`).join("")}</r>`;
  const readers = [
    ["o.xml", "attributes", elements, python('[v.get("a") for v in x.parse("o.xml").getroot()]'), "python3"],
    [
      "o.xml",
      "text in ISO-8859-1",
      `<?xml version="1.0" encoding="ISO-8859-1"?>${elements}`,
      python('[v.text or "" for v in x.parse("o.xml").getroot()]'),
      "python3",
    ],
    ["o.json", "strings", `[${each((token) => `"${token}"`)}]`, (folder) => folder.read("o.json"), "sh"],
    [
      "o.js",
      "strings",
      `console.log(JSON.stringify([${each((token) => `"${token}"`)}]))`,
      (folder) => folder.sh("node o.js"),
      "node",
    ],
    [
      "o.properties",
      "values",
      each((token, index) => `k${index} ${token}`).join("\n"),
      (folder) => folder.sh("java R.java"),
      "javac",
    ],
  ];
  test.each(readers.filter((row) => isInstalled(row[4])))("%s: %s", async (path, _, template, read, _program) => {
    const escaped = values.map(
      (value, index) =>
        `v${index}=${value.replace(/./gs, (unit) => (unit === "$" ? "$$" : `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`))}`,
    );
    const folder = withTemplate(template, { path }, { "app.properties": escaped.join("\n"), "R.java": JAVA });
    await filled(folder, path);
    expect(JSON.parse(read(folder))).toEqual(values);
  });
});

describe("someone's own edits", () => {
  test("are kept, even in the place of a value", async () => {
    const folder = withTemplate("listen ${port};");
    await filled(folder);
    folder.write({ out: "listen 8080;", "app.properties": "port=81" });
    expect([(await folder.run("compile")).status, folder.read("out")]).toEqual([1, "listen 8080;"]);
    expect(String(await filled(folder, "out", "compile --force"))).toBe("listen 81;");
  });

  test("are kept if they are committed, and the template is new", async () => {
    const folder = new Folder({ ...PROJECT, out: "mine" }).commit();
    folder.write({ "t.in": "${port}" });
    expect([(await folder.run("compile --template t.in -o out")).status, folder.read("out")]).toEqual([1, "mine"]);
  });

  test.each(["compile", "compile -o out"])(
    "%s keeps them if they are committed, and the output is new",
    async (words) => {
      const folder = new Folder({ ...PROJECT, "t.in": "${port}", out: "mine" }).commit();
      folder.write(config({ outputs: [{ path: "out", template: "t.in" }] }));
      expect([(await folder.run(words)).status, folder.read("out")]).toEqual([1, "mine"]);
    },
  );

  test("are kept if a slip in -o names a committed file that the template cannot give", async () => {
    const folder = new Folder({ ...PROJECT, "t.in": "listen ${port};", "log.xml": "<log/>" }).commit();
    const { status, stderr } = await folder.run("compile --template t.in -o log.xml");
    expect([status, stderr, folder.read("log.xml")]).toEqual([
      1,
      expect.stringContaining("did not generate"),
      "<log/>",
    ]);
  });

  test("in a source of another profile outlast even --force", async () => {
    const folder = new Folder({ ...STAGED_PROJECT, ...config({ profiles: PROFILES }) });
    const words = "-o prod.properties --force";
    expect((await folder.run(`compile ${words}`)).stderr).toContain("own sources");
    await folder.start(`watch ${words}`).says("own sources");
    expect(folder.read("prod.properties")).toBe("host=p\n");
  });

  test.each([
    ["a template of another profile", "prod.in"],
    ["a template that the flags leave out", "dev.in"],
    ["a file that another profile would load after its <fail>", "prod.properties"],
  ])("in %s outlast even --force", async (_, name) => {
    const folder = new Folder({
      "build.xml": project(raw`<fail if="needs.key"/><property file="#{stage}.properties"/>`),
      ...config({
        profiles: { dev: { defines: { stage: "dev" } }, prod: { defines: { stage: "prod", "needs.key": "1" } } },
        outputs: [{ path: "out", template: "{profile}.in" }],
      }),
      [name]: "mine=1",
    });
    const { stderr } = await folder.run(`compile --profile dev --force -o ${name}`);
    expect([stderr, folder.read(name)]).toEqual([expect.stringContaining("own sources"), "mine=1"]);
  });

  test("are not seen under --force in a file that the build makes and then loads", async () => {
    const steps = '<copy file="in" tofile="made"/><property file="made"/>';
    const files = { "build.xml": `<project>${steps}</project>`, in: "a=1", made: "a=0" };
    const folder = new Folder({ ...files, ...config({ profiles: PROFILES }) });
    expect((await folder.run("compile --from made -o made --force")).status).toBe(0);
    expect(folder.read("made")).toBe("a=1");
  });

  test("are told from antenv's after the project has moved", async () => {
    const outputs = ["new/out", "edited"].map((path) => ({ path, template: "t.in" }));
    const folder = new Folder(inFolder("old", { ...PROJECT, "t.in": "${port}", ...config({ outputs }) }));
    await folder.run("compile", { cwd: "old" });
    folder.sh("mv old moved; echo mine >moved/edited");
    const compiled = async (name) => (await folder.run(`compile -o ${name} -Dport=81`, { cwd: "moved" })).status;
    expect([await compiled("new/out"), await compiled("edited")]).toEqual([0, 1]);
    expect([folder.read("moved/new/out"), folder.read("moved/edited")]).toEqual(["81", "mine\n"]);
  });

  test.each(["--config link/antenv.json", "--template link/t.in -o link/out"])(
    "a committed output needs no force with %s",
    async (flags) => {
      const folder = withTemplate("listen ${port};", {}, { out: "listen 1;" }).commit();
      const outside = new Folder();
      outside.sh(`ln -s ${folder.root} link`);
      const words = `compile ${flags.replaceAll("link", outside.path("link"))}`;
      expect(String(await filled(folder, "out", words))).toBe("listen 80;");
    },
  );

  test("may lie between conflict markers, so the advice there is --force", async () => {
    const folder = withTemplate("listen ${port};");
    const commitWith = async (port) => {
      folder.write({ "app.properties": `port=${port}` });
      await folder.run("compile");
      return folder.commit();
    };
    (await commitWith(1)).sh("git switch -qc side");
    (await commitWith(2)).sh("git switch -q -");
    (await commitWith(3)).sh("git merge side || echo port=4 >app.properties");
    expect([(await folder.run("compile")).status, folder.read("out")]).toEqual([1, expect.stringContaining("<<<<<<<")]);
    const [, advised] = /Run antenv (compile.*), and stage/.exec((await folder.run("check")).stderr);
    expect(String(await filled(folder, "out", advised))).toBe("listen 4;");
  });

  test("a committed output needs no force in a fresh clone", async () => {
    const folder = withTemplate("listen ${port};", {}, { out: "listen 1;" }).commit();
    expect(String(await filled(folder))).toBe("listen 80;");
  });
});

describe("a file from the build", () => {
  const COPY = raw`<copy file="c.in" tofile="#{dir}/c"><filterset><filter token="P" value="#{port}"/></filterset></copy>`;
  const built = (steps, output = {}, files = {}) =>
    new Folder({
      "build.xml": project(
        `<property file="a.properties"/><property name="dir" value="gen"/><target name="t">${steps}</target>`,
      ),
      "a.properties": "port=80",
      "c.in": "listen @P@;\r\n",
      ...config({ outputs: [{ path: "out", from: "${dir}/c", ...output }] }),
      ...files,
    });

  test("has the build's bytes, and nothing else is written", async () => {
    const folder = built(COPY);
    expect([String(await filled(folder, "out", "compile --target t")), folder.has("gen")]).toEqual([
      "listen 80;\r\n",
      false,
    ]);
  });

  test("at its own path, it follows a value under the daemon", async () => {
    const folder = built(COPY, { path: "gen/c" });
    await folder.watch("--target t");
    folder.write({ "a.properties": "port=81" });
    await folder.holds("gen/c", "listen 81");
  });

  test.each([
    ["no chosen target writes it", COPY, "compile", /error.*no chosen target.*--target t/s],
    ["a skipped step writes it", '<unzip src="z" dest="gen"/>', "compile --target t", /error.*<unzip>/],
    ["a token is left", COPY.replace('"P"', '"Q"'), "compile --target t --verbose", /unfilled-token.*@P@.*c\.in:1:8/s],
  ])("says so if %s", async (_, steps, words, message) => {
    expect((await built(steps).run(words)).stderr).toMatch(message);
  });

  test("says so if Ant would keep an earlier run's file", async () => {
    const folder = built(COPY, {}, { "gen/c": "listen 1;" });
    folder.sh("touch -d 2020-01-01 c.in");
    expect([(await folder.run("compile --target t")).stderr, folder.read("out")]).toEqual([
      expect.stringContaining("earlier run"),
      "listen 1;",
    ]);
  });

  describe("that Ant would keep, and that holds a secret", () => {
    const FILL = COPY.replace("port", "db.password");
    function withKeptSecret(secret, steps = FILL, current = "hunter22") {
      const files = { ".gitignore": "a.properties\ngen", "a.properties": `db.password=${current}`, "c.in": "@P@" };
      const folder = built(steps, {}, { ...files, "gen/c": secret }).commit();
      folder.sh("touch -d 2020-01-01 c.in a.properties");
      return folder;
    }

    test("is an error if the secret is another run's, which could not be masked", async () => {
      const folder = withKeptSecret("production9");
      const { status, stderr } = await folder.shell(`antenv compile --target t --verify 'cat "$ANTENV_FILE"; false'`);
      expect([status, folder.has("out")]).toEqual([1, false]);
      expect(stderr).toContain('another value of the secret "db.password"');
      expect(stderr).not.toContain("production9");
      folder.sh("rm gen/c");
      expect(String(await filled(folder, "out", "compile --target t"))).toBe("hunter22");
    });

    test.each([
      ["is empty now", FILL, ""],
      ["is now part of the old one", FILL, "production"],
      ["comes by a plain copy", '<copy file="a.properties" tofile="gen/c"/>', "hunter22"],
      ["is in a file that is edited first", `<replace file="gen/c" token="9" value="8"/>${FILL}`, "hunter22"],
      ["is unknown", `<input addproperty="u"/>${COPY.replace("port", "u")}`, "hunter22"],
    ])("is not written if the secret %s", async (_, steps, current) => {
      const folder = withKeptSecret("production9", steps, current);
      expect([(await folder.run("compile --target t")).status, folder.has("out")]).toEqual([1, false]);
    });

    test.each([`${FILL}<echo file="gen/c">own</echo>`, `<echo file="gen/c">own</echo>${FILL}`])(
      "is none of an earlier run after %s",
      async (steps) => {
        const folder = withKeptSecret("production9", steps);
        expect(String(await filled(folder, "out", "compile --target t"))).toBe("own");
      },
    );

    test("gets no word of an earlier run if it is current", async () => {
      const folder = withKeptSecret("hunter22");
      const { stderr } = await folder.run("compile --target t");
      expect([stderr, folder.read("out")]).toEqual([expect.not.stringContaining("earlier run"), "hunter22"]);
    });
  });

  test.each([
    ["a property", COPY.replace("port", "db.password"), "@P@"],
    ["a filters file", '<copy file="c.in" tofile="gen/c"><filterset filtersfile="own"/></copy>', "@own.password@"],
    ["a plain copy", '<copy file="a.properties" tofile="gen/c"/>', ""],
  ])("the hook stops a secret from %s", async (_, steps, template) => {
    const files = {
      ".gitignore": "a.properties\nown",
      "a.properties": "db.password=hunter22",
      own: "own.password=hunter33",
      "c.in": template,
    };
    const folder = built(steps, {}, files).commit();
    folder.sh("antenv compile --target t; git add -A");
    expect((await folder.run("check --staged --target t")).stderr).toMatch(/puts the secret \w+\.password/);
  });

  test("a portable one at its own path stays known once it is committed", async () => {
    const folder = built(COPY, { path: "gen/c", portable: true });
    await filled(folder, "gen/c", "compile --target t");
    expect(String(await filled(folder.commit(), "gen/c", "compile --target t -Dport=81"))).toBe("listen 81;\r\n");
  });

  test.each([
    ["flags", {}, "compile --target t --from gen/c -o mine"],
    ["antenv.json", config({ outputs: [{ path: "mine", from: "gen/c" }] }), "compile --target t"],
  ])("named in %s, it does not replace a committed file that was no output", async (_, settings, words) => {
    const folder = built(COPY, {}, { mine: "listen 8080;\r\n" }).commit();
    folder.write(settings);
    expect([(await folder.run(words)).status, folder.read("mine")]).toEqual([1, "listen 8080;\r\n"]);
  });

  test("a committed one needs no force in a fresh clone, even with other settings and another template", async () => {
    const folder = built(COPY, {}, { out: "listen 80;\r\n" }).commit();
    folder.write({
      "c.in": "port @P@",
      ...config({ defines: { port: "81" }, outputs: [{ path: "out", from: "gen/c" }] }),
    });
    expect(String(await filled(folder, "out", "compile --target t"))).toBe("port 81");
  });

  test("a file that only lies where a step copies to is not taken", async () => {
    const folder = built('<copy todir="gen"><fileset file="c.in"/></copy>', {}, { "gen/c": "other" });
    expect((await folder.run("compile --target t")).stderr).toContain("no chosen target");
  });

  test("init gives a line that works", async () => {
    const folder = built(COPY);
    const [, line, target] = /(\{ "path".*\}), with the target (.*)/.exec((await folder.run("init --force")).stderr);
    expect(folder.read("antenv.json")).not.toContain("from");
    folder.write(config({ targets: [target], outputs: [JSON.parse(line)] }));
    expect(String(await filled(folder, "filled/dir/c"))).toContain("listen 80");
  });

  test("init's line leaves alone the profiles that run another build file", async () => {
    const stages = ["test", "prod"];
    const targets = stages.map(
      (name) => `<target name="deploy-${name}"><property file="${name}.properties"/></target>`,
    );
    const files = Object.fromEntries(stages.map((name) => [`${name}.properties`, `host=${name}`]));
    const folder = built(COPY, {}, { ...files, "build-env.xml": project(targets.join("")) });
    const [, line, target] = /(\{ "path".*\}), with the target (.*)/.exec((await folder.run("init --force")).stderr);
    const settings = folder.json("antenv.json");
    folder.write(config({ ...settings, targets: [target], outputs: [...settings.outputs, JSON.parse(line)] }));
    expect(String(await filled(folder, "filled/dir/c"))).toContain("listen 80");
    expect((await folder.run("compile --profile prod")).status).toBe(0);
  });
});

describe("what goes into a file from the build is followed", () => {
  const built = (steps, settings = {}) =>
    new Folder({
      "build.xml": project(steps),
      in: "@w@",
      ...config({ outputs: [{ path: "out", from: "f" }], ...settings }),
    });

  test.each([
    ['<copy file="in" tofile="f"/><replace file="f" token="@w@" value="new"/>', "f"],
    ['<copy file="in" tofile="kept"/><copy file="kept" tofile="f" overwrite="true"/>', "kept"],
  ])("a file of an earlier run is named after %s", async (steps, name) => {
    const folder = built(steps);
    folder.sh("touch -d '1 hour ago' in; echo old | tee f >kept");
    expect((await folder.run("compile")).stderr).toContain(`leave ${name} as an earlier run wrote it`);
  });

  test("a plain copy of an earlier run that is still current gets no warning", async () => {
    const filter = '<filterset><filter token="w" value="1"/></filterset>';
    const folder = built(`<copy file="in" tofile="kept"/><copy file="kept" tofile="f">${filter}</copy>`);
    folder.sh("touch -d '1 hour ago' in; cp in kept");
    const { stderr } = await folder.run("compile");
    expect([stderr, folder.read("out")]).toEqual([expect.not.stringContaining("warning"), "1"]);
  });

  test.each([
    '<echo file="g">w=${basedir}</echo><copy file="in" tofile="f"><filterset filtersfile="g"/></copy>',
    '<copy tofile="f"><string value="${basedir}"/></copy>',
    '<copy tofile="f"><propertyresource name="basedir"/></copy>',
    '<copy file="in" tofile="f"/><replace file="${user.dir}/f" token="@w@" value="1"/>',
    '<copy file="in" tofile="f"/><antcall target="on-${os.name}"/>',
  ])("%s is not portable", async (steps) => {
    const folder = built(steps, {
      outputs: [{ path: "out", from: "f", portable: true }],
    });
    const { stderr } = await folder.run("compile");
    expect([stderr, folder.has("out")]).toEqual([expect.stringContaining("differs between machines"), false]);
  });

  test("one profile's output is no source of another's", async () => {
    const copy = '<copy file="in" tofile="f"><filterset><filter token="w" value="${stage}"/></filterset></copy>';
    const outputs = ["f", "out.{profile}"].map((path) => ({ path, from: "f" }));
    const folder = built(copy, { profiles: PROFILES, outputs });
    for (const _ of [1, 2]) expect((await folder.run("compile")).status).toBe(0);
    expect([folder.read("f"), folder.read("out.prod")]).toEqual(["dev", "prod"]);
  });
});

describe("--verify", () => {
  const leftovers = (folder) => readdirSync(folder.root).filter((name) => name.startsWith(".antenv"));

  test.each(FORMAT_NAMES)("hides a secret as the %s format spells it", async (format) => {
    const secrets = ["Zq$1'Zq", 'Zq$$"Zq\\#Zq', "Zq1 é\nZq2"].map((value, index) => `-Dn${index}.password=${value}`);
    const words = ["compile", "-o", "-", "--format", format, ...secrets, "--verify", 'cat "$ANTENV_FILE"; false'];
    const { stderr } = await new Folder(PROJECT).run(words, { runtime: "binary" });
    expect(stderr).toMatch(/password.*\*{8}|\*{8}.*port/is);
    expect(stderr).not.toContain("Zq");
  });

  test("sees only changed outputs, with their destination", async () => {
    const folder = withTemplate("${port}");
    const words = ["compile", "--verify", 'echo "$(cat "$ANTENV_FILE") $ANTENV_OUTPUT" >>log'];
    for (const _ of [1, 2]) await folder.run(words, { runtime: "binary" });
    expect([folder.read("log"), leftovers(folder)]).toEqual([`80 ${folder.path("out")}\n`, []]);
  });

  test.each([
    ['cat "$ANTENV_FILE"; false', /exit status 1.*pw \*{8}/s, "1h"],
    ["sleep 300", /timed out/, "1s"],
  ])("%s holds the output back, and leaves nothing", async (command, message, timeout) => {
    const folder = withTemplate(
      "pw ${db.password}\n",
      { path: "new/out.xml" },
      { "app.properties": "db.password=hun'ter>22" },
    );
    const { status, stderr } = await folder.run(["compile", "--verify", command, "--verify-timeout", timeout], {
      runtime: "binary",
    });
    expect([status, stderr, folder.has("new"), leftovers(folder)]).toEqual([
      1,
      expect.stringMatching(message),
      false,
      [],
    ]);
  });

  test.each([
    ["-", "80", 0, "80"],
    ["-", "81", 1, ""],
    ["/dev/null", "81", 1, ""],
  ])("sees -o %s, and looks for %s", async (path, wanted, status, stdout) => {
    const folder = withTemplate("${port}");
    const command = `test "$ANTENV_OUTPUT" = ${path} && grep -q ${wanted} "$ANTENV_FILE"`;
    const words = ["compile", "--template", "t.in", "-o", path, "--verify", command];
    const result = await folder.run(words, { runtime: "binary", env: { TMPDIR: folder.root } });
    expect([result.status, result.stdout, leftovers(folder)]).toEqual([status, stdout, []]);
  });

  test.each([
    [".", 0, /^$/],
    ["gone", 1, /standard output is not written.*gone.*does not exist/],
  ])("with -o - and the temporary folder %s", async (TMPDIR, status, stderr) => {
    const words = ["compile", "-o", "-", "--verify", 'cd / && test -s "$ANTENV_FILE"'];
    const result = await new Folder(PROJECT).run(words, { runtime: "binary", env: { TMPDIR } });
    expect([result.status, result.stderr]).toEqual([status, expect.stringMatching(stderr)]);
  });

  test("in the library", async () => {
    const folder = new Folder({ ...PROJECT, "t.in": "${port}" });
    const errors = [];
    const watcher = watch({
      cwd: folder.root,
      outputs: [{ path: "out", template: "t.in" }],
      verify: 'grep -q 80 "$ANTENV_FILE"',
      onError: (error) => errors.push(error),
    });
    later(() => watcher.close());
    await watcher.ready;
    folder.write({ "app.properties": "port=1" });
    await until(() => errors.length > 0);
    expect(folder.read("out")).toBe("80");
  });
});

test.if(isInstalled("/usr/sbin/nginx"))("the walk-through keeps a running nginx current", async () => {
  const blocks = [...readFileSync(join(ROOT, "docs", "files.md"), "utf8").matchAll(/```sh\n([\s\S]*?)```/g)];
  const [prepare, server, daemon, goodEdit, badEdit] = blocks.map(([, body]) => body);
  const probe = createServer();
  await new Promise((done) => probe.listen(0, "127.0.0.1", done));
  const { port } = probe.address();
  await new Promise((done) => probe.close(done));
  const folder = new Folder({ "build.xml": project('<property file="site.properties"/>') });
  Object.assign(folder.env, { PORT: String(port), PATH: `${folder.env.PATH}:/usr/sbin` });
  const answer = () =>
    fetch(`http://127.0.0.1:${port}`, { keepalive: false }).then(
      (response) => response.text(),
      () => "",
    );
  async function serves(text) {
    // For a moment after a reload, the old and the new worker both answer, so one answer is judged.
    await until(
      async () => (await answer()) === text,
      () => `nginx serves "${text}"`,
    );
  }

  folder.sh(prepare);
  folder.spawn(["sh", "-c", `exec ${server}`]);
  await serves("hello, 127.0.0.1");
  const watching = folder.spawn(["sh", "-c", `exec ${daemon}`]);
  await watching.says("watching for changes");
  folder.sh(goodEdit);
  await serves("welcome, 127.0.0.1");
  folder.sh(badEdit);
  await watching.says("[emerg]");
  expect(folder.read("nginx.conf")).not.toContain("eighty");
  await serves("welcome, 127.0.0.1");
});

test.each(["utf-16le", "utf-16be"])("--verify shows no secret beyond ASCII from a template in %s", async (encoding) => {
  const folder = new Folder({ "build.xml": '<project><property name="db.password" value="pässwordé9"/></project>' });
  folder.sh(`printf '\\357\\273\\277key "\${db.password}"' | iconv -f utf-8 -t ${encoding} >t.in`);
  const { stderr } = await folder.shell(`antenv compile --template t.in -o t --verify 'cat "$ANTENV_FILE"; false'`);
  expect(stderr).toContain('key "********"');
});
