// npm runs this after an install and before a pack. It is plain JavaScript, as Bun may not be installed yet.
import { execSync } from "node:child_process";
import { cpSync, existsSync, readFileSync, realpathSync, unlinkSync } from "node:fs";
import { join } from "node:path";

const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_config_(global|location|prefix|omit|dry.run)$/i.test(name)),
);
// Without Bun, the install ends by running this script again.
execSync(
  existsSync("node_modules/bun") ? "bun scripts/build.ts --package" : "npm install --include=dev --global=false",
  { env, stdio: ["ignore", 2, 2] },
);

// For a global install from a git URL, npm prepares its clone with --global still on. That replaces the package's final
// place, dependencies and all, by a link to the clone, which is then deleted. So the place is put back.
const {
  npm_config_global: isGlobal,
  npm_config_global_prefix: prefix = "",
  _PACOTE_NO_PREPARE_: isGitClone,
} = process.env;
const installed = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules", "antenv");
if (isGlobal && isGitClone && existsSync(installed) && realpathSync(installed) === process.cwd()) {
  unlinkSync(installed);
  for (const [path, { dev }] of Object.entries(JSON.parse(readFileSync("package-lock.json", "utf8")).packages)) {
    if (path !== "" && !dev) cpSync(path, join(installed, path), { recursive: true });
  }
}
