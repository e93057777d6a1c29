import { describe, expect, test } from "bun:test";
import { readdirSync, statSync } from "node:fs";
import { BINARY, cleanUpAfterEach, Folder, NODE, project, RUNTIMES, raw, sleep } from "../support/harness.ts";

cleanUpAfterEach();

const withProperties = (text, files = {}) =>
  new Folder({ "build.xml": project('<property file="a.properties"/>'), "a.properties": text, ...files });
const variablesOf = (text) => text.split("\n").slice(1, -1);
const many = (count, value = "v") => Array.from({ length: count }, (_, index) => `key.${index}=${value}\n`).join("");
const isRoot = process.getuid() === 0;

describe("writing", () => {
  test("the default is a private, sorted .env that Node reads", async () => {
    const folder = withProperties("b.name=two words\na1=x\na=y\n");
    const { status, stdout, stderr } = await folder.run("compile", { runtime: "binary", env: { PATH: "" } });
    expect({ status, stdout, stderr }).toEqual({ status: 0, stdout: "", stderr: "wrote .env (3 values)\n" });
    expect(variablesOf(folder.read(".env"))).toEqual(["A=y", "A1=x", "B_NAME='two words'"]);
    expect(statSync(folder.path(".env")).mode & 0o777).toBe(0o600);
    expect(folder.sh(`'${NODE}' --env-file=.env -p process.env.B_NAME`)).toBe("two words\n");
  });

  test("an unchanged output is not touched, and a changed one is replaced by rename", async () => {
    const folder = withProperties("a=1\n");
    const identity = () => ["ino", "mtimeNs"].map((field) => statSync(folder.path(".env"), { bigint: true })[field]);
    await folder.run("compile");
    const before = identity();
    expect((await folder.run("compile")).stderr).toContain("unchanged");
    expect(identity()).toEqual(before);
    folder.write({ "a.properties": "a=2\n" });
    await folder.run("compile");
    expect(identity()[0]).not.toBe(before[0]);
    const inode = identity()[0];
    folder.write({ "a.properties": "" });
    await folder.run("compile --in-place");
    expect([identity()[0], variablesOf(folder.read(".env"))]).toEqual([inode, []]);
  });

  test("modes and owners are kept, links are written through, and folders are made", async () => {
    const folder = withProperties("a=1\n");
    folder.sh(
      `touch kept.env; chmod 640 kept.env; ln -s real/far.env link.env; ${isRoot ? "chown 12:34 kept.env" : ""}`,
    );
    const { uid, gid } = statSync(folder.path("kept.env"));
    expect((await folder.run("compile -o kept.env -o link.env -o new/deep/x.json --mode 644")).status).toBe(0);
    expect(statSync(folder.path("kept.env"))).toMatchObject({ mode: 0o100640, uid, gid });
    expect(statSync(folder.path("new/deep/x.json")).mode & 0o777).toBe(0o644);
    expect(folder.sh("readlink link.env; tail -1 real/far.env")).toBe("real/far.env\nA=1\n");
  });

  test("its own .env is never read back as the environment", async () => {
    const folder = new Folder({
      "build.xml": project(raw`<property environment="env"/><property name="seen" value="#{env.SEEN}"/>`),
      ".env": "SEEN=stale\n",
      "bunfig.toml": "broken [",
    });
    expect((await folder.compile([], { runtime: "binary" })).values).toEqual({ seen: "${env.SEEN}" });
  });

  test.each([
    [".env", "SECRET=only-copy\n"],
    ["out.json", '{"a": "0"}'],
    ["out.json", '{\n  "other": "0"\n}\n'],
    ["out.json", '{\n  "a": 0\n}\n'],
    ["out.json", '{\n  "b": "0",\n  "a": "0"\n}\n'],
  ])("a hand-written %s needs --force, and no other output is written", async (name, text) => {
    const folder = withProperties("a=1\n", { [name]: text });
    const { status, stderr } = await folder.run(`compile -o first.env -o ${name}`);
    expect([status, folder.read(name), folder.has("first.env")]).toEqual([1, text, false]);
    expect(stderr).toContain("--force");
    expect((await folder.run(`compile -o ${name} --force`)).status).toBe(0);
    expect(folder.read(name)).not.toBe(text);
  });

  test.each(["env", "expand", "python", "shell", "compose", "docker", "github", "json", "properties"])(
    "its own %s output is replaced",
    async (format) => {
      const folder = withProperties("a=1\n10=x\n9=it's\\n$y\n");
      await folder.run(`compile -o out --format ${format}`);
      folder.write({ "a.properties": "a=2\n10=x\n9=it's\\n$y\n" });
      expect((await folder.run(`compile -o out --format ${format} --check`)).stderr).toMatch(
        /out is stale: changed a\n/i,
      );
      expect((await folder.run(`compile -o out --format ${format}`)).stderr).toContain("wrote out");
    },
  );

  test.each(["a.properties", "build.xml", "soft", "hard", "optional.properties", "antenv.json"])(
    "not even --force replaces the source %s",
    async (name) => {
      const folder = withProperties("a=1\n", {
        "build.xml": project('<property file="optional.properties"/><property file="a.properties"/>'),
        "antenv.json": "{}",
      });
      folder.sh("ln -s a.properties soft; ln a.properties hard");
      const { status, stderr } = await folder.run(`compile --force -o ${name}`);
      expect([status, folder.read("a.properties")]).toEqual([1, "a=1\n"]);
      expect(stderr).toContain("own sources");
    },
  );

  test("a full disk leaves every output whole, and no temporary file", async () => {
    const folder = withProperties("a=1\n");
    await folder.run("compile -o small.env -o big.json");
    const before = [folder.read("small.env"), folder.read("big.json")];
    folder.write({ "a.properties": `a=2\n${many(500)}` });
    for (const flags of ["-o small.env -o big.json", "-o big.json --in-place"]) {
      const { status, stderr } = await folder.spawn([
        "bash",
        "-c",
        `trap '' XFSZ; ulimit -f 7; exec '${BINARY}' compile ${flags}`,
      ]).ended;
      expect([status, folder.read("small.env"), folder.read("big.json")]).toEqual([1, ...before]);
      expect(stderr).toContain("cannot be written");
    }
    expect(readdirSync(folder.root).sort()).toEqual(["a.properties", "big.json", "build.xml", "small.env"]);
  });

  test("racing and killed writers leave a whole file, and their leavings are swept", async () => {
    const folder = withProperties(many(5000, "${v}"));
    await folder.run("compile -o out.json -Dv=0");
    for (let round = 1; round <= 8; round++) {
      const writers = [1, 2, 3].map((writer) => folder.start(`compile -o out.json -Dv=${round}${writer}`));
      await sleep(round * 8);
      writers[0].child.kill("SIGKILL");
      const results = await Promise.all(writers.map(({ ended }) => ended));
      expect(results.slice(1).map(({ status }) => status)).toEqual([0, 0]);
      expect(new Set(Object.values(folder.json("out.json"))).size).toBe(1);
    }
    folder.write({ [`.antenv-${folder.sh("echo $$").trim()}-left.tmp`]: "half" });
    await folder.run("compile -o out.json -Dv=last", { runtime: "binary" });
    expect(readdirSync(folder.root).sort()).toEqual(["a.properties", "build.xml", "out.json"]);
  });

  test.if(Bun.spawnSync(["sh", "-c", "unshare -m true"]).success)("a mount point is written in place", async () => {
    const folder = withProperties("a=1\n", { host: "", mounted: "" });
    folder.sh(`unshare -m sh -c "mount --bind host mounted && '${BINARY}' compile -o mounted"`);
    expect(variablesOf(folder.read("host"))).toEqual(["A=1"]);
  });

  test.each(["binary", "node", "deno"])(
    "on %s a slow pipe gets everything, and a closed one ends quietly",
    async (runtime) => {
      const folder = withProperties(many(30_000));
      const through = (reader) =>
        folder.spawn(["bash", "-c", `set -o pipefail; "$@" -o - | ${reader}`, "-", ...RUNTIMES[runtime]("compile")])
          .ended;
      expect(await through("(sleep 0.4; wc -l)")).toMatchObject({ status: 0, stdout: "30001\n", stderr: "" });
      expect(await through("head -c 1")).toMatchObject({ status: 0, stdout: "#", stderr: "" });
    },
  );
});

describe("selection and names", () => {
  const body =
    '<property environment="env"/><property runtime="rt"/><property name="env.OWN" value="1"/><property name="user.name" value="x"/><property name="db.a" value="1"/><property name="db.b" value="2"/><property name="ui" value="3"/>';

  test.each([
    [[], ["db.a", "db.b", "ui"]],
    [["--include", "db.*", "--exclude", "*.b"], ["db.a"]],
    [
      ["--include", "env.TZ", "--include", "os.nam?", "--include", "rt.avail*"],
      ["env.TZ", "os.name", "rt.availableProcessors"],
    ],
    [
      ["-Denv.X=1", "-Duser.name=me", "--exclude", "db.*"],
      ["env.X", "ui", "user.name"],
    ],
  ])("%j selects %j", async (words, names) => {
    expect(Object.keys((await new Folder({ "build.xml": project(body) }).compile(words)).values)).toEqual(names);
  });

  test.each(["binary", "node", "deno"])("on %s, --all adds the built-ins and the environment", async (runtime) => {
    const folder = new Folder({ "build.xml": project(body) });
    const { values, stderr } = await folder.compile(["--all"], { runtime });
    expect(values).toMatchObject({
      basedir: folder.root,
      "env.TZ": "UTC",
      "env.OWN": "1",
      "file.separator": "/",
      ui: "3",
    });
    expect(Number(values["rt.totalMemory"])).toBeGreaterThan(Number(values["rt.freeMemory"]));
    expect([values["user.home"], stderr]).toEqual([expect.stringMatching(/^\//), ""]);
  });

  test("the first name keeps a variable, and a reserved one is left out", async () => {
    const folder = withProperties(
      "name=first\nName=second\nsame=1\nSAME=1\n1st-\\u00e9=x\npath=/p\nld.preload=x\nnode.options=x\n=empty\n",
    );
    const { status, stdout, stderr } = await folder.run("compile -o -");
    expect([status, variablesOf(stdout)]).toEqual([0, ["NAME=first", "SAME=1", "_1ST__=x"]]);
    expect(stderr).toMatch(/name-collision.*"Name" is left out/);
    expect(stderr).toMatch(/reserved-name.*"path" is left out.*ld\.preload, node\.options/);
    expect(stderr).not.toContain('"SAME"');
    const renamed = await folder.run(
      "compile -o - --prefix VITE_ --rename path=PATH --rename Name=VITE_NAME --include ?ame --include path",
    );
    expect(variablesOf(renamed.stdout)).toEqual(["PATH=/p", "VITE_NAME=second", "VITE_SAME=1"]);
  });
});

describe("messages", () => {
  const legacy = "a=${x}\nb=${y}\nc=${z}\npath=1\n";

  test("one line for each kind of warning, and a pointer to the detail", async () => {
    const lines = (await withProperties(legacy).run("compile")).stderr.trimEnd().split("\n");
    expect(lines.map((line) => line.split(":")[0])).toEqual([
      "warning[unresolved-reference]",
      "warning[reserved-name]",
      "4 warnings; add --verbose for the detail.",
      "wrote .env (3 values)",
    ]);
  });

  test("--quiet, --verbose and --strict", async () => {
    const folder = withProperties(legacy);
    expect(await folder.run("compile --strict")).toMatchObject({ status: 1 });
    expect(folder.has(".env")).toBe(false);
    expect(await folder.run("compile --quiet")).toMatchObject({ status: 0, stderr: "" });
    expect((await folder.run("compile --verbose")).stderr.match(/^warning\[/gm)).toHaveLength(4);
    folder.sh("rm a.properties");
    expect((await folder.run("compile")).stderr).not.toContain("a.properties");
    expect((await folder.run("compile --verbose")).stderr).toMatch(/not found.*a\.properties/);
  });

  test.each([
    [{ "a.properties": "ok=1\ndir=C:\\users\n" }, /a\.properties:2:7 +dir=C:\\users\n.*double each backslash/],
    [{ "a.properties": "a=${b}\nb=${c}\nc=${a}\n" }, /a -> b -> c -> a\n.*a\.properties:1:1/],
    [
      { "a.properties": "a=1\n<<<<<<< HEAD\nb=1\n=======\nb=2\n>>>>>>> other\n" },
      /merge-conflict.*\n.*a\.properties:2:1/,
    ],
    [{ "build.xml": project('  <property name="a" valeu="1"/>') }, /build\.xml:2:3.*\n {2}Did you mean "value"\?/],
    [{ "build.xml": project('<property name="a" value="x&y"/>') }, /build\.xml:2:28.*\n.*&amp;/],
    [{ "build.xml": project("<property name=“a” value=“1”/>") }, /typographic quotes/],
    [{ "build.xml": project("<target name='t'>") }, /<target> is not closed\n.*build\.xml:2:1.*\n.*build\.xml:3:1/],
    [{ "build.xml": Buffer.from(project("<!-- é -->"), "latin1") }, /not valid UTF-8\n.*build\.xml:2:6.*\n.*encoding=/],
    [{ "build.xml": "" }, /no root element/],
  ])("bad input %# names its place and a remedy, and keeps the old output", async (files, pattern) => {
    const folder = withProperties("a=1\n");
    await folder.run("compile");
    const before = folder.read(".env");
    folder.write(files);
    const { status, stdout, stderr } = await folder.run("compile");
    expect([status, stdout, folder.read(".env")]).toEqual([1, "", before]);
    expect(stderr).toMatch(pattern);
  });

  test.each([
    [Buffer.from("a=é\n"), /"a" is read as UTF-8, but Ant/],
    [Buffer.from("\ufeffa=1\n"), /byte-order mark/],
    [Buffer.from("a=1\n", "utf16le"), /UTF-16LE/],
    [Buffer.from("613d955c8ea60a", "hex"), /another encoding.*--encoding/],
    [Buffer.from("a=Größe déjà\n", "latin1"), /^$/],
    [Buffer.from("# é\na=1\n"), /^$/],
  ])("encoding %# is mentioned only where Ant reads another value", async (bytes, pattern) => {
    expect((await withProperties(bytes).compile()).stderr).toMatch(pattern);
  });

  test("--check writes nothing, and ignores the clock", async () => {
    const folder = withProperties("a=1\nb=1\n", {
      "build.xml": project(
        raw`<property file="a.properties"/><tstamp><format property="t" pattern="ssSSS"/></tstamp><property name="built" value="#{t}"/>`,
      ),
    });
    expect(await folder.run("compile --check")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(".env is missing"),
    });
    await folder.run("compile");
    expect((await folder.run("compile --check")).status).toBe(0);
    folder.write({ "a.properties": "a=2\nc=1\n" });
    expect(await folder.run("compile --check")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("changed A; missing C; left over B"),
    });
    expect(folder.read(".env")).toContain("A=1");
  });
});
