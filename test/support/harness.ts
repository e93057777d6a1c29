import { afterAll, afterEach } from "bun:test";
import { execFileSync, spawn } from "node:child_process";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { dirname, join } from "node:path";
import { ENV, folderWith, writeFiles } from "../ant/conformance/load.ts";
import { leaveRun, runInProcess } from "./in-process.ts";

export { project, raw } from "../ant/conformance/support.ts";

export const ROOT = join(import.meta.dirname, "..", "..");
export const BINARY = join(ROOT, "dist", "antenv");
export const NODE = Bun.which("node", { PATH: process.env.PATH.replace(/[^:]*bun-node[^:]*:/g, "") });
export const DENO = join(ROOT, "node_modules", "deno", "deno");

const denoTasks = JSON.parse(readFileSync(join(ROOT, "deno.json"), "utf8")).tasks;

/** The words that start a command on each runtime. Deno gets exactly the permissions of its task. */
export const RUNTIMES = {
  binary: (command) => [BINARY, command],
  node: (command) => [NODE, join(ROOT, "dist", "node", "antenv.js"), command],
  deno: (command) => [
    DENO,
    ...denoTasks[command]
      .split(" ")
      .slice(1)
      .map((word) => (word.startsWith("src/") ? join(ROOT, word) : word)),
  ],
  bun: (command) => [process.execPath, "--no-env-file", join(ROOT, "src", "cli", "antenv.ts"), command],
};

/** The full pass: every run is a process, and the cases are repeated on each runtime. */
const IS_FULL_PASS = process.env.ANTENV_FULL_PASS === "1";

/** For a test of code that is the same everywhere: one run in process, or in the full pass one on each of these. */
export const inProcessOr = (...runtimes) => (IS_FULL_PASS ? runtimes : ["in-process"]);

/** These take over their process, or write the path of their program into a hook. */
const needsOwnProcess = (words) => ["run", "watch"].includes(words[0]) || words.includes("--hook");

const wordsOf = (line) => (typeof line === "string" ? line.split(" ") : line);

/** CI installs every tool, so there a missing one fails its test instead of skipping it. */
export const NEEDS_ALL_TOOLS = process.env.ANTENV_ALL_READERS === "1";
export const isInstalled = (program) => NEEDS_ALL_TOOLS || Bun.which(program) !== null;

const cleanUps = [];
export const later = (cleanUp) => cleanUps.push(cleanUp);

/** Call once in each test file that makes folders, processes or servers. */
export function cleanUpAfterEach() {
  afterEach(async () => {
    leaveRun();
    for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
  });
}

/** For a daemon in the tests' own process, which would otherwise write to the user's cache. */
export function useOwnCache() {
  const folder = folderWith({});
  process.env.XDG_CACHE_HOME = folder;
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
}

export const sleep = (milliseconds) => new Promise((done) => setTimeout(done, milliseconds));

export async function until(test, describe = () => String(test)) {
  const deadline = Date.now() + 20_000;
  while (!(await test())) {
    if (Date.now() > deadline) throw new Error(`never came true: ${describe()}`);
    await sleep(5);
  }
}

/** A folder of real files, and the means to run antenv in it. */
export class Folder {
  constructor(files = {}) {
    this.root = folderWith(files);
    const home = folderWith({
      ".gitconfig": "[user]\nname=test\nemail=test@example.invalid\n[init]\ndefaultBranch=main\n",
    });
    this.cache = join(home, "cache");
    this.env = {
      ...ENV,
      PATH: `${dirname(BINARY)}:${ENV.PATH}`,
      XDG_CACHE_HOME: this.cache,
      GIT_CONFIG_GLOBAL: join(home, ".gitconfig"),
      GIT_CONFIG_NOSYSTEM: "1",
      DENO_DIR: join(ROOT, "node_modules", ".cache", "deno"),
    };
    later(() => [this.root, home].map((folder) => rmSync(folder, { recursive: true, force: true })));
  }

  path = (name) => join(this.root, name);
  has = (name) => existsSync(this.path(name));
  read = (name) => readFileSync(this.path(name), "utf8");
  write = (files) => writeFiles(this.root, files);
  sh = (script) =>
    execFileSync("sh", ["-ec", script], { cwd: this.root, env: this.env, encoding: "utf8", stdio: "pipe" });

  /** Like `sh`, but it gives the status and both streams, and does not throw. */
  shell = (script, options) => this.spawn(["bash", "-ec", script], options).ended;

  /** Waits until a file holds this text. */
  holds = (name, text) =>
    until(
      () => this.has(name) && this.read(name).includes(text),
      () => `${name} holds "${text}"`,
    );

  /** Undefined while the file is missing. */
  json(name) {
    return this.has(name) ? JSON.parse(this.read(name)) : undefined;
  }

  /** Starts any program. `stdout` and `stderr` grow as it runs, and `ended` gives them with the status. */
  spawn([program, ...words], { env = {}, cwd = "", input } = {}) {
    const child = spawn(program, words, { cwd: this.path(cwd), env: { ...this.env, ...env } });
    const running = { child, stdout: "", stderr: "" };
    for (const stream of ["stdout", "stderr"]) {
      child[stream].setEncoding("utf8").on("data", (text) => {
        running[stream] += text;
      });
    }
    child.stdin.on("error", () => {}).end(input);
    running.ended = new Promise((done, fail) =>
      child
        .on("error", fail)
        .on("close", (status, signal) => done({ status, signal, stdout: running.stdout, stderr: running.stderr })),
    );
    running.says = (text) =>
      until(
        () => running.stderr.includes(text),
        () => `"${text}" in: ${running.stderr}`,
      );
    later(async () => {
      child.kill("SIGTERM");
      const timer = setTimeout(() => child.kill("SIGKILL"), 3000);
      await until(() => child.exitCode !== null || child.signalCode !== null);
      clearTimeout(timer);
    });
    return running;
  }

  /** `line` is an array of words, or a string to split at its spaces. */
  start(line, options = {}) {
    const [command, ...words] = wordsOf(line);
    return this.spawn([...RUNTIMES[options.runtime ?? "binary"](command), ...words], options);
  }

  /** Runs antenv to its end. That is in process, unless `runtime` names another or the command needs its own. */
  run(line, options = {}) {
    const words = wordsOf(line);
    const usual = IS_FULL_PASS || needsOwnProcess(words) ? "binary" : "in-process";
    const { runtime = usual, cwd = "", env } = options;
    if (runtime !== "in-process") return this.start(words, options).ended;
    return runInProcess(words, { cwd: this.path(cwd), env: { ...this.env, ...env } });
  }

  async watch(line = "-o out.json", options) {
    const daemon = this.start(["watch", ...wordsOf(line)], options);
    await daemon.says("watching for changes");
    return daemon;
  }

  /** Compiles to JSON on standard output. */
  async compile(words = [], options) {
    const result = await this.run(["compile", "--format", "json", "-o", "-", ...words], options);
    return { ...result, values: result.status === 0 ? JSON.parse(result.stdout) : undefined };
  }

  /** Waits until out.json holds these values. */
  becomes(values, name = "out.json") {
    return until(
      () => Bun.deepEquals(this.json(name), values),
      () => `${JSON.stringify(values)}, but it holds ${JSON.stringify(this.json(name))}`,
    );
  }

  commit() {
    this.sh("git init -q; git add -A; git commit -q --no-verify --allow-empty -m change");
    return this;
  }
}

/** A real HTTP server on loopback. */
export async function serve(handle) {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push(request);
    handle(request, response);
  });
  await new Promise((done) => server.listen(0, "127.0.0.1", done));
  const close = () => {
    server.closeAllConnections();
    server.close();
  };
  later(close);
  const host = `127.0.0.1:${server.address().port}`;
  return { host, url: `http://${host}/a.properties`, requests, close };
}
