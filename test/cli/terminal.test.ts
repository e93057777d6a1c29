// watch and run under an interactive shell, on a real pseudo-terminal.
import { describe, expect, test } from "bun:test";
import { existsSync, readFileSync } from "node:fs";
import { cleanUpAfterEach, Folder, later, RUNTIMES, until } from "../support/harness.ts";
import { PROJECT } from "../support/projects.ts";

cleanUpAfterEach();

const CTRL_C = "\x03";
const CTRL_Z = "\x1a";
const SLEEPER = "sh -c 'echo $$ $PPID >pids; exec sleep 300'";

/** As in ps: S for sleeping, T for stopped, and Z for a process that has ended. */
function stateOf(pid) {
  const path = `/proc/${pid}/stat`;
  try {
    return existsSync(path) ? /\) (\w)/.exec(readFileSync(path, "utf8"))[1] : "Z";
  } catch {
    return "Z";
  }
}

function openTerminal() {
  const folder = new Folder(PROJECT);
  const shell = Bun.spawn(["setsid", "--ctty", "--wait", "bash", "--norc", "-i"], {
    cwd: folder.root,
    env: { ...folder.env, HISTFILE: "/dev/null" },
    terminal: {},
  });
  later(() => shell.terminal.close());
  const pids = async () => {
    await folder.holds("pids", "\n");
    return folder.read("pids").trim().split(" ");
  };
  return { folder, pids, type: (keys) => shell.terminal.write(keys), close: () => shell.terminal.close() };
}

describe.each(["binary", "node"])("on %s", (runtime) => {
  const antenv = (command) =>
    RUNTIMES[runtime](command)
      .map((word) => `"${word}"`)
      .join(" ");

  test.each([
    ["run", `-- ${SLEEPER}`],
    ["run", `--watch -- ${SLEEPER}`],
    ["watch", "--on-change 'echo $PPID >pids'"],
  ])("closing the terminal ends %s %s", async (command, words) => {
    const { type, pids, close } = openTerminal();
    type(`${antenv(command)} ${words}\n`);
    const [first, parent = first] = await pids();
    close();
    await until(() => stateOf(first) === "Z" && stateOf(parent) === "Z");
  });

  test("Ctrl-Z stops the program under run --watch, and fg brings it back", async () => {
    const { type, pids } = openTerminal();
    type(`${antenv("run")} --watch -- ${SLEEPER}\n`);
    const [program, parent] = await pids();
    type(CTRL_Z);
    await until(() => stateOf(program) === "T" && stateOf(parent) === "T");
    type("fg\n");
    await until(() => stateOf(program) === "S");
  });

  test("the program can prompt under run --watch", async () => {
    const { folder, type, pids } = openTerminal();
    type(`${antenv("run")} --watch -- sh -c 'echo $$ >pids; read word </dev/tty; echo $word >answer'\n`);
    await pids();
    type("typed\n");
    await folder.holds("answer", "typed");
  });

  test("Ctrl-C stops a calling script", async () => {
    const { folder, type, pids } = openTerminal();
    folder.write({ script: `echo $$ >script-pid\n${antenv("run")} -- ${SLEEPER}\ntouch went-on\n` });
    type("bash script\n");
    await pids();
    type(CTRL_C);
    await until(() => stateOf(folder.read("script-pid").trim()) === "Z");
    expect(folder.has("went-on")).toBe(false);
  });

  test("the program does not outlive a killed run --watch", async () => {
    const { type, pids } = openTerminal();
    type(`${antenv("run")} --watch -- ${SLEEPER}\n`);
    const [program, parent] = await pids();
    process.kill(Number(parent), "SIGKILL");
    await until(() => stateOf(program) === "Z");
  });
});
