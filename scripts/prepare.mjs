// npm runs this after an install and before a pack. It is plain JavaScript, as Bun may not be installed yet:
// for a global install from a git URL, npm runs it in a clone that has no dev dependencies.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";

const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_config_(global|location|prefix|omit|dry.run)$/i.test(name)),
);
// Without Bun, the install below ends by running this script again.
execSync(
  existsSync("node_modules/bun") ? "bun scripts/build.ts --package" : "npm install --include=dev --global=false",
  { env, stdio: ["ignore", 2, 2] },
);
