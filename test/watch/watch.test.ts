import { describe, expect, test } from "bun:test";
import { statSync } from "node:fs";
import { cleanUpAfterEach, Folder, project, RUNTIMES, raw, until } from "../support/harness.ts";
import { zipOf } from "../support/zip.ts";

cleanUpAfterEach();

const BUILD = project('<property file="conf/deep/a.properties"/><property name="a" value="default"/>');
const FILE = "conf/deep/a.properties";
const chain = (files = {}) => new Folder({ "build.xml": BUILD, [FILE]: "a=0\n", ...files });
const publications = (daemon) => daemon.stderr.split("\n").filter((line) => line.startsWith("wrote"));

/** After this long the daemon rightly believes a save that is unfinished, and on a busy machine any save can take it. */
const SAVE_WAIT_MS = 900;

async function endsWithinSaveWait(steps) {
  const began = performance.now();
  await steps();
  return performance.now() - began < SAVE_WAIT_MS;
}

/** A set-up, and a way to make the value $1. Each is done twice, as a watch often dies after the first. */
const SAVES = {
  "a write in place": ["", `echo a=$1 > ${FILE}`],
  "a rename": ["", `echo a=$1 > ${FILE}~; mv ${FILE}~ ${FILE}`],
  "truncating, then writing": ["", `: > ${FILE}; sleep 0.15; echo a=$1 >> ${FILE}`],
  "renaming away, then creating": ["", `mv ${FILE} backup; sleep 0.15; echo a=$1 > ${FILE}`],
  "the same size and time": [
    "",
    `touch -r ${FILE} stamp; echo a=$1 | dd of=${FILE} conv=notrunc; touch -r stamp ${FILE}`,
  ],
  "git checkout": [
    `git init -q; for v in 2 1 0; do echo a=$v > ${FILE}; git add conf; git commit -qm $v; git tag v$v; done`,
    "git checkout -q v$1",
  ],
  "a swapped folder": ["", "mkdir -p new/deep; echo a=$1 > new/deep/a.properties; mv conf old$1; mv new conf"],
  "a folder made anew": ["", `rm -r conf; mkdir -p conf/deep; echo a=$1 > ${FILE}`],
  "a link's target made anew": [`mv ${FILE} real; ln -s ../../real ${FILE}`, "rm real; echo a=$1 > real"],
  "the Kubernetes swap": [
    "cd conf/deep; mkdir ..0; mv a.properties ..0; ln -s ..0 ..data; ln -s ..data/a.properties a.properties",
    "cd conf/deep; mkdir ..$1; echo a=$1 > ..$1/a.properties; ln -s ..$1 ..data_tmp; mv -T ..data_tmp ..data; rm -r ..$(($1 - 1))",
  ],
};

for (const [runtime, flags] of [
  ["binary", ""],
  ["node", ""],
  ["deno", ""],
  ["binary", " --poll-interval 20"],
]) {
  describe(`on ${runtime}${flags}`, () => {
    test.each(Object.entries(SAVES))("%s is seen, and no default is published on the way", async (_, [setUp, save]) => {
      const folder = chain();
      folder.sh(setUp);
      const daemon = await folder.watch(`-o out.json${flags}`, { runtime });
      for (const value of ["1", "2"]) {
        const before = publications(daemon).length;
        const wasPrompt = await endsWithinSaveWait(async () => {
          folder.sh(`set -- ${value}; ${save}`);
          await daemon.says(`a=${value}\n`);
        });
        expect(folder.json("out.json")).toEqual({ a: value });
        if (wasPrompt) expect(publications(daemon).slice(before)).toEqual([`wrote out.json: changed a=${value}`]);
      }
    });

    test("an optional file appears in missing folders, and goes again", async () => {
      const folder = new Folder({ "build.xml": BUILD });
      await folder.watch(`-o out.json${flags}`, { runtime });
      folder.write({ [FILE]: "a=1\n" });
      await folder.becomes({ a: "1" });
      folder.sh("rm -r conf");
      await folder.becomes({ a: "default" });
      expect(folder.has("conf")).toBe(false);
    });

    test("imports, entities, probes, listings and antenv.json are all watched", async () => {
      const body =
        '&e;<import file="i.xml"/><available property="probe" file="x/y"/><resourcecount property="count"><fileset dir="d"/></resourcecount>';
      const folder = new Folder({
        "build.xml": `<!DOCTYPE project [<!ENTITY e SYSTEM "e.ent">]>${project(body)}`,
        "e.ent": "",
        "i.xml": project("", ""),
        "d/one": "",
      });
      await folder.watch(`-o out.json${flags}`, { runtime });
      const expected = { count: "1" };
      for (const [files, values] of [
        [{ "e.ent": '<property name="entity" value="1"/>' }, { entity: "1" }],
        [{ "i.xml": project('<property file="new.properties"/>', ""), "new.properties": "n=1\n" }, { n: "1" }],
        [{ "new.properties": "n=2\n" }, { n: "2" }],
        [{ "x/y": "" }, { probe: "true" }],
        [{ "d/sub/two": "" }, { count: "2" }],
        [{ "antenv.json": '{"defines": {"c": "1"}}' }, { c: "1" }],
      ]) {
        folder.write(files);
        await folder.becomes(Object.assign(expected, values));
      }
      expect(folder.json("out.json")).toEqual(expected);
    });
  });
}

test("a jar is watched", async () => {
  const folder = new Folder({
    "build.xml": project('<property resource="r.properties" classpath="l.jar"/>'),
    "l.jar": zipOf("r.properties", "a=1"),
  });
  await folder.watch();
  folder.write({ "l.jar": zipOf("r.properties", "a=2") });
  await folder.becomes({ a: "2" });
  expect(folder.json("out.json")).toEqual({ a: "2" });
});

test("a file that is written in two parts is published whole", async () => {
  const folder = chain({ [FILE]: "a=0\nz=0\n" });
  const daemon = await folder.watch();
  const wasPrompt = await endsWithinSaveWait(async () => {
    folder.sh(`(echo a=1; sleep 0.2; echo z=1) > ${FILE}`);
    await daemon.says("z=1");
  });
  expect(folder.json("out.json")).toEqual({ a: "1", z: "1" });
  if (wasPrompt) expect(publications(daemon).slice(1)).toEqual(["wrote out.json: changed a=1, z=1"]);
});

test("a change that lands during a resolve is not lost", async () => {
  const script = "touch busy; until [ -e go ]; do sleep 0.02; done";
  const slow = `<exec executable="sh" outputproperty="o"><arg value="-c"/><arg value="${script}"/></exec>`;
  const folder = chain({ "build.xml": BUILD.replace("</project>", `${slow}</project>`) });
  folder.start("watch -o out.json --allow-exec sh");
  await until(() => folder.has("busy"));
  folder.write({ [FILE]: "a=1\n", go: "" });
  await folder.becomes({ a: "1", o: "" });
  expect(folder.json("out.json").a).toBe("1");
});

test("constant writes still get through, and never as a default", async () => {
  const folder = chain();
  const daemon = await folder.watch("-o out.json --debounce 30 --log json");
  // The file is empty for half of the time, so a daemon that believed what it saw would soon publish the default.
  const save = `{ sleep 0.01; echo a=$n; } > ${FILE}`;
  folder.spawn(["sh", "-c", `n=0; while :; do n=$((n + 1)); ${save}; sleep 0.01; done`]);
  const snapshots = () =>
    daemon.stderr
      .split("\n")
      .slice(0, -1)
      .map((line) => JSON.parse(line))
      .filter(({ event }) => event === "snapshot");
  await until(() => snapshots().length > 10);
  const isHastyDefault = ({ message, time }, index, all) =>
    message.includes("default") && Date.parse(time) - Date.parse(all[index - 1].time) < SAVE_WAIT_MS;
  expect(snapshots().filter(isHastyDefault)).toEqual([]);
});

test("an error keeps the snapshot, is reported once, and clears", async () => {
  const folder = chain({ "antenv.json": '{"require": {"a": {"type": "integer"}}}' });
  const daemon = await folder.watch();
  folder.write({ [FILE]: "a=x\n" });
  await daemon.says("error[require]");
  folder.write({ [FILE]: "a=x\n# still wrong\n" });
  folder.sh("rm out.json");
  await folder.becomes({ a: "0" });
  folder.write({ [FILE]: "a=1\n# still wrong, no more\n" });
  await daemon.says("recovered");
  expect([folder.json("out.json"), daemon.stderr.match(/error\[/g).length]).toEqual([{ a: "1" }, 1]);
});

test("starting on a broken chain waits for each repair", async () => {
  const folder = new Folder();
  const daemon = await folder.watch();
  folder.write({ "build.xml": project('<import file="sub/i.xml"/>') });
  await daemon.says("i.xml does not exist");
  expect(folder.has("out.json")).toBe(false);
  folder.write({ "sub/i.xml": project('<property name="a" value="1"/>', "") });
  await folder.becomes({ a: "1" });
});

test("its own outputs trigger nothing, the clock is pinned, and a deleted output comes back", async () => {
  const folder = new Folder({
    "build.xml": project(
      raw`<tstamp><format property="t" pattern="ssSSS"/></tstamp><length property="size"><fileset dir="."/></length>`,
    ),
  });
  const daemon = await folder.watch("-o out.json -o other.json --verbose");
  const [before, { ino }] = [folder.json("out.json"), statSync(folder.path("out.json"))];
  // An output takes longer to come back than a write takes to set off a round.
  folder.sh("rm other.json");
  await folder.becomes(before, "other.json");
  expect([daemon.stderr.includes("resolved again"), statSync(folder.path("out.json")).ino]).toEqual([false, ino]);
  daemon.child.kill("SIGHUP");
  await until(() => /resolving again\n.*\n/.test(daemon.stderr));
  expect(folder.json("out.json").t).toBe(before.t);
});

test("a hand-written file that takes the output's place is left alone", async () => {
  const folder = chain();
  const daemon = await folder.watch("-o .env");
  folder.write({ ".env": "MINE=1\n", [FILE]: "a=1\n" });
  await daemon.says("did not generate it");
  expect(folder.read(".env")).toBe("MINE=1\n");
  folder.sh("rm .env");
  await daemon.says("recovered");
  expect(folder.read(".env")).toEndWith("A=1\n");
});

test.each(["SIGINT", "SIGTERM"])(
  "--log json gives one event a line with secrets masked, and %s ends it cleanly",
  async (signal) => {
    const folder = chain({ [FILE]: "gone=1\na=0\n" });
    const daemon = await folder.watch("-o out.json --log json");
    folder.write({ [FILE]: "db.password=s3cret\na=${db.password}\n" });
    await daemon.says("db.password");
    daemon.child.kill(signal);
    const { status, stderr } = await daemon.ended;
    const events = stderr
      .trimEnd()
      .split("\n")
      .map((line) => JSON.parse(line));
    expect([status, events.map(({ event }) => event), stderr.includes("s3cret")]).toEqual([
      0,
      ["snapshot", "ready", "snapshot", "stopped"],
      false,
    ]);
    expect(events[2]).toMatchObject({
      level: "info",
      outputs: ["out.json"],
      added: ["db.password"],
      changed: ["a"],
      removed: ["gone"],
    });
  },
);

// In a user namespace of its own, the limit can be lowered without touching the machine's.
const LIMITED = ["unshare", "-Ur", "sh", "-c", 'echo 2 > /proc/sys/user/max_inotify_watches && exec "$@"', "-"];

test.if(Bun.spawnSync(["sh", "-c", '"$@"', "-", ...LIMITED, "true"]).success).each(["binary", "node", "deno"])(
  "on %s, the system's watch limit leads to polling",
  async (runtime) => {
    const folder = chain();
    const daemon = folder.spawn([...LIMITED, ...RUNTIMES[runtime]("watch"), "-o", "out.json"]);
    await daemon.says("polling");
    folder.write({ [FILE]: "a=1\n" });
    await folder.becomes({ a: "1" });
    expect(daemon.stderr).toContain("max_user_watches");
  },
);

describe("--on-change", () => {
  const lines = (folder) => (folder.has("log") ? folder.read("log").trimEnd().split("\n") : []);

  test("gets the changed names as data, and only after a real change", async () => {
    const folder = chain();
    await folder.run("compile -o out.json");
    const daemon = await folder.watch(["-o", "out.json", "--verbose", "--on-change", 'echo "$ANTENV_CHANGED" >> log']);
    folder.write({ [FILE]: "a=0\n# a comment\n" });
    await daemon.says("nothing changed");
    folder.write({ [FILE]: "a=1\n$(touch\\ ran)=1\n# a comment\n" });
    await daemon.says("ran the --on-change");
    expect([lines(folder), folder.has("ran")]).toEqual([["$(touch ran)", "a"], false]);
  });

  test("gets a name that changes in one output and stays in a portable one", async () => {
    const folder = new Folder({
      "build.xml": '<project><property file="own"/><property name="host" value="shared"/></project>',
      ".gitignore": "own",
      "antenv.json": JSON.stringify({ outputs: [{ path: ".env" }, { path: "all.json", portable: true }] }),
    }).commit();
    await folder.run("compile");
    const daemon = await folder.watch(["--verbose", "--on-change", 'echo "$ANTENV_CHANGED" >> log']);
    folder.write({ own: "host=mine" });
    await daemon.says("ran the --on-change");
    expect(lines(folder)).toEqual(["host"]);
  });

  test("runs never overlap, and never hold up a snapshot", async () => {
    const folder = chain();
    await folder.watch([
      "-o",
      "out.json",
      "--on-change",
      "echo start $ANTENV_CHANGED >> log; until [ -e go ]; do sleep 0.02; done; echo end >> log",
    ]);
    for (const [text, values] of [
      ["a=0\nb=1\n", { a: "0", b: "1" }],
      ["a=0\nb=1\nc=1\n", { a: "0", b: "1", c: "1" }],
    ]) {
      folder.write({ [FILE]: text });
      await folder.becomes(values);
    }
    folder.write({ go: "" });
    await until(() => lines(folder).length === 4);
    expect(lines(folder)).toEqual(["start a", "end", "start b c", "end"]);
  });

  test.each([
    ["exit 3", "exit status 3", "1h"],
    ["sleep 300", "timed out", "300ms"],
  ])("after %s it is tried again with the same names", async (failure, message, timeout) => {
    const folder = chain();
    const daemon = await folder.watch([
      "-o",
      "out.json",
      "--on-change-timeout",
      timeout,
      "--on-change",
      `if [ -e tried ]; then echo $ANTENV_CHANGED > log; else touch tried; ${failure}; fi`,
    ]);
    await daemon.says("ran the --on-change");
    expect([lines(folder), daemon.stderr.includes(message)]).toEqual([["a"], true]);
  });
});
