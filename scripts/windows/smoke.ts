// Each command, and each thing that Windows does its own way. `check --staged` and `diff` need a Windows git.

import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type Ended, type Files, type Started, startProgram, windowsFolder, windowsNode, windowsPath } from "./wine.ts";

const project = (body: string): string => `<project>${body}</project>`;

/** A folder with a small build, and the means to run antenv in it. */
export class SmokeFolder {
  readonly root: string;
  readonly node: string = windowsPath(windowsNode());
  readonly #antenv: string[];
  readonly #started: Started[] = [];

  constructor(antenv: string[]) {
    this.#antenv = antenv;
    // The build spells the file's name in another case than the disk does.
    this.root = windowsFolder({
      "build.xml": project('<property file="App.Properties"/>'),
      "app.properties": "port=80\r\n",
    });
  }

  has = (name: string): boolean => existsSync(join(this.root, name));
  read = (name: string): string => (this.has(name) ? readFileSync(join(this.root, name), "utf8") : "");

  write(files: Files): void {
    for (const [name, content] of Object.entries(files)) writeFileSync(join(this.root, name), content);
  }

  startOther(words: string[], env?: Record<string, string>): Started {
    const started = startProgram(words, this.root, env);
    this.#started.push(started);
    return started;
  }

  start = (...words: string[]): Started => this.startOther([...this.#antenv, ...words]);
  run = (words: string[], env?: Record<string, string>): Promise<Ended> =>
    this.startOther([...this.#antenv, ...words], env).ended;

  /** What a command prints, which must succeed. */
  async output(...words: string[]): Promise<string> {
    const { status, stdout, stderr } = await this.run(words);
    assert.equal(status, 0, stderr);
    return stdout;
  }

  close(): void {
    for (const started of this.#started) started.kill();
  }
}

async function until(test: () => boolean): Promise<void> {
  const deadline = Date.now() + 60_000;
  while (!test()) {
    assert.ok(Date.now() < deadline, `never came true: ${test}`);
    await sleep(20);
  }
}

/** Keeps `.env` open until the file `release` exists. */
async function holdOutput(folder: SmokeFolder): Promise<void> {
  const wait = "fs.writeFileSync('held', ''); setInterval(() => fs.existsSync('release') && process.exit(), 20)";

  folder.startOther([folder.node, "-e", `fs.openSync('.env', 'r'); ${wait}`]);
  await until(() => folder.has("held"));
}

export const SMOKE_TESTS: Record<string, (folder: SmokeFolder) => Promise<void>> = {
  async "init, compile, check, get, explain and completions"(folder) {
    await folder.output("init");
    await folder.output("compile");
    assert.match(folder.read(".env"), /^PORT=80$/m);
    await folder.output("check", "--strict");
    assert.equal(await folder.output("get", "port"), "80\n");
    assert.match(await folder.output("explain", "port"), /app\.properties:1/i);
    assert.match(await folder.output("completions", "bash"), /compile/);
    assert.match(await folder.output("get", "java.io.tmpdir"), /^C:\\.*\\\n$/);
  },

  async "diff without a repository names the cause"(folder) {
    assert.match((await folder.run(["diff"])).stderr, /^error\[.*git/);
  },

  async "text that an older Java would read in the code page gets a warning"(folder) {
    folder.write({ city: "Köln", "build.xml": project('<loadfile property="city" srcfile="city"/>') });
    assert.match((await folder.run(["compile"])).stderr, /warning\[encoding\].*code page/);
  },

  async "-o NUL writes no file"(folder) {
    await folder.output("compile", "-o", "NUL");
    assert.deepEqual(readdirSync(folder.root).sort(), ["app.properties", "build.xml"]);
  },

  async "outputs that differ only in case are one"(folder) {
    assert.match((await folder.run(["compile", "-o", "a.env", "-o", "A.ENV"])).stderr, /named twice/);
  },

  async "variables that differ only in case are one"(folder) {
    const print = ["--", folder.node, "-p", "process.env.PORT"];
    assert.equal((await folder.run(["run", ...print], { Port: "1" })).stdout.trim(), "1");
    assert.equal((await folder.run(["run", "--override", ...print], { Port: "1" })).stdout.trim(), "80");
    assert.match((await folder.run(["compile", "-Dother=1", "--rename", "other=Port"])).stderr, /name-collision/);
  },

  async "a batch file gets its arguments as text"(folder) {
    folder.write({
      "tool.cmd": `@"${folder.node}" print.js %*\r\n`,
      "print.js": "console.log(JSON.stringify([process.env.PORT, ...process.argv.slice(2)]))",
    });
    const words = ["plain", "a b", "a&echo>ran", "x|y", "^", "(z)", "!PORT!", "dir\\"];
    for (const name of ["tool", "tool.cmd"])
      assert.deepEqual(JSON.parse(await folder.output("run", "--", name, ...words)), ["80", ...words]);
    assert.equal(folder.has("ran"), false);
  },

  async "--allow-exec runs a batch file"(folder) {
    folder.write({ "v.bat": "@echo 1.2\r\n", "build.xml": project('<exec executable="./v.bat" outputproperty="v"/>') });
    assert.equal(await folder.output("get", "v", "--allow-exec", ".\\v.bat"), "1.2\n");
  },

  async "an output that is held open is named, and replaced once it is free"(folder) {
    await folder.output("compile");
    await holdOutput(folder);
    assert.match((await folder.run(["compile", "-Dport=81"])).stderr, /has it open/);
    assert.match(folder.read(".env"), /^PORT=80$/m);
    const waiting = folder.output("compile", "-Dport=82");
    await until(() => readdirSync(folder.root).some((name) => name.endsWith(".tmp")));
    folder.write({ release: "" });
    await waiting;
    assert.match(folder.read(".env"), /^PORT=82$/m);
  },

  async "watch follows a file that is named in another case"(folder) {
    const daemon = folder.start("watch");
    await until(() => daemon.stderr().includes("watching for changes"));
    folder.write({ "app.properties": "port=81\r\n" });
    await until(() => folder.read(".env").includes("PORT=81"));
  },

  async "run --watch restarts, though taskkill fails"(folder) {
    const program = "fs.writeFileSync('up' + process.env.PORT, ''); setTimeout(() => {}, 120000)";
    folder.start("run", "--watch", "--grace", "200ms", "--", folder.node, "-e", program);
    await until(() => folder.has("up80"));
    folder.write({ "app.properties": "port=81\r\n" });
    await until(() => folder.has("up81"));
  },
};
