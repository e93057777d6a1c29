// The real readers of each format. Each command reads the file "out" and prints its variables as JSON.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { DENO, isInstalled, NEEDS_ALL_TOOLS, NODE, ROOT } from "../support/harness.ts";

const PRINT = "console.log(JSON.stringify(process.env))";
const PYTHON = "/usr/bin/python3";
const TSC = join(ROOT, "node_modules", "typescript", "bin", "tsc");

/** Code for Node, with `need` for this project's packages and `print` for the result. */
const onNode = (code) => [
  NODE,
  "-e",
  `const need = require("module").createRequire(${JSON.stringify(join(ROOT, "x"))});
   const print = (values) => console.log(JSON.stringify(values));
   const parsed = () => need("dotenv").parse(fs.readFileSync("out"));
   ${code}`,
];
const inShell = (shell, script) => [shell, "-c", `${script} "$0" -e '${PRINT}'`, NODE];
const pythonSucceeds = (...words) =>
  NEEDS_ALL_TOOLS || (isInstalled(PYTHON) && Bun.spawnSync([PYTHON, "-c", ...words]).success);

function systemdLibrary() {
  const folder = `/usr/lib/${process.arch === "x64" ? "x86_64" : "aarch64"}-linux-gnu/systemd`;
  try {
    return join(
      folder,
      readdirSync(folder).find((name) => name.startsWith("libsystemd-shared")),
    );
  } catch {
    return "none";
  }
}

/** `load_env_file` is private to systemd, but is the very function behind EnvironmentFile. */
const THROUGH_SYSTEMD = `import ctypes, itertools, json, sys
found = ctypes.POINTER(ctypes.c_char_p)()
assert ctypes.CDLL(sys.argv[1]).load_env_file(None, b"out", ctypes.byref(found)) >= 0
print(json.dumps(dict(entry.decode().split("=", 1) for entry in itertools.takewhile(bool, found))))`;

/** Docker's CLI needs no engine to read the file: a socket of our own takes its request. */
const THROUGH_DOCKER = `const server = http.createServer((request, response) => {
  const chunks = [];
  request.on("data", (chunk) => chunks.push(chunk)).on("end", () => {
    const { Env } = JSON.parse(Buffer.concat(chunks).toString() || "{}");
    if (Env) print(Object.fromEntries(Env.map((entry) => /^(.*?)=(.*)$/s.exec(entry).slice(1))));
    response.end("{}");
  });
}).listen("engine.sock", () => {
  const words = ["-H", "unix://" + path.resolve("engine.sock"), "create", "--env-file", "out", "image"];
  child_process.execFile("docker", words, () => process.exit());
});`;

const MAKEFILE = `include out\nexport\nall:\n\t@"$(NODE)" -e '${PRINT}'\n`;

/** Format, reader, its command, and whether it is installed. */
export const READERS = [
  ["env", "dotenv", onNode("print(parsed())")],
  ["env", "dotenvx", onNode('print(need("@dotenvx/dotenvx").parse(fs.readFileSync("out"), { processEnv: {} }))')],
  ["env", "node --env-file", [NODE, "--env-file=out", "-e", PRINT]],
  ["env", "Deno", [DENO, "eval", "--env-file=out", PRINT]],
  ["env", "bash", inShell("bash", "set -a; . ./out; exec")],
  ["env", "dash", inShell("dash", "set -a; . ./out; exec"), isInstalled("dash")],
  ["env", "zsh", inShell("zsh", "set -a; . ./out; exec"), isInstalled("zsh")],
  [
    "expand",
    "dotenv-expand",
    onNode(
      'print(need("dotenv-expand").expand({ parsed: parsed(), processEnv: { HOME: "/h", PATH: process.env.PATH } }).parsed)',
    ),
  ],
  ["expand", "Bun", [process.execPath, "--env-file=out", "-e", PRINT]],
  ["expand", "Vite", onNode('fs.copyFileSync("out", ".env"); print(need("vite").loadEnv("production", ".", "K"))')],
  ["expand", "Next", onNode('fs.copyFileSync("out", ".env"); print(need("@next/env").loadEnvConfig(".").combinedEnv)')],
  ["shell", "bash", inShell("bash", "set -a; . ./out; exec")],
  ["shell", "dash", inShell("dash", "set -a; . ./out; exec"), isInstalled("dash")],
  ["shell", "zsh", inShell("zsh", "set -a; . ./out; exec"), isInstalled("zsh")],
  [
    "shell",
    "systemd",
    [PYTHON, "-c", THROUGH_SYSTEMD, systemdLibrary()],
    pythonSucceeds("import ctypes, sys; ctypes.CDLL(sys.argv[1]).load_env_file", systemdLibrary()),
  ],
  ["export", "bash", inShell("bash", 'eval "$(cat out)"; exec')],
  ["export", "dash", inShell("dash", 'eval "$(cat out)"; exec'), isInstalled("dash")],
  ["export", "zsh", inShell("zsh", 'eval "$(cat out)"; exec'), isInstalled("zsh")],
  [
    "export",
    "direnv",
    inShell(
      "bash",
      "cp out .envrc; export XDG_DATA_HOME=$PWD/data XDG_CONFIG_HOME=$PWD/config; direnv allow; direnv exec .",
    ),
    isInstalled("direnv"),
  ],
  [
    "python",
    "python-dotenv",
    [PYTHON, "-c", 'import dotenv, json; print(json.dumps(dotenv.dotenv_values("out")))'],
    pythonSucceeds("import dotenv"),
  ],
  ["docker", "Docker's CLI", onNode(THROUGH_DOCKER), isInstalled("docker")],
  ["make", "GNU make", ["sh", "-c", 'printf %s "$1" >Makefile; make NODE="$0"', NODE, MAKEFILE], isInstalled("make")],
  ["json", "JSON.parse", ["cat", "out"]],
  ["yaml", "npm yaml", onNode('print(need("yaml").parse(fs.readFileSync("out", "utf8")))')],
  [
    "yaml",
    "PyYAML",
    [PYTHON, "-c", 'import yaml, json; print(json.dumps(yaml.safe_load(open("out", "rb"))))'],
    pythonSucceeds("import yaml"),
  ],
  [
    "typescript",
    "tsc",
    [
      "sh",
      "-c",
      `cp out out.ts; "$0" "$1" --strict --module commonjs out.ts && "$0" -p 'JSON.stringify(require("./out.js").default)'`,
      NODE,
      TSC,
    ],
  ],
  [
    "properties",
    "java.util.Properties",
    ["java", join(import.meta.dirname, "ReadProperties.java"), "out"],
    isInstalled("javac"),
  ],
];
