// Installs antenv outside the checkout, from a tarball and from a git URL, and uses it as a newcomer would.
// The git URL gives the last commit, not the work tree.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { folderWith } from "../test/ant/conformance/load.ts";
import { ROOT } from "./bundle.ts";

const CONSUMER = `import { type Resolution, render, resolve } from "antenv";
const resolution: Resolution = await resolve();
// @ts-expect-error The types are real, so this is no format.
export const wrong = () => render(resolution, { format: "toml" });
console.log(render(resolution, { prefix: "VITE_" }).values.VITE_DB_PORT);
`;

// Without this project's tools on the PATH, and without the settings that "npm run" passes down.
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("npm_"))),
  PATH: process.env.PATH?.split(":")
    .filter((folder) => !folder.includes("node_modules/.bin"))
    .join(":"),
};
const sh = (cwd: string, program: string, ...args: string[]): string =>
  execFileSync(program, args, { cwd, env, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });

function tryInstalled(source: string, isGlobal: boolean): void {
  const folder: string = folderWith({ "package.json": '{"type": "module", "private": true}', "use.ts": CONSUMER });
  cpSync(join(ROOT, "docs", "example"), folder, {
    recursive: true,
    filter: (path) => !/(\.env|properties\.json|local\.properties)$/.test(path),
  });
  sh(folder, "npm", "install", "--silent", ...(isGlobal ? ["--global", "--prefix", folder] : []), source);
  sh(folder, join(folder, isGlobal ? "bin" : "node_modules/.bin", "antenv"), "compile", "--quiet");
  assert.match(readFileSync(join(folder, ".env"), "utf8"), /^DB_PORT=15432$/m);
  if (!isGlobal) {
    assert.deepEqual(
      ["bun", "deno", "@oven", "@deno"].filter((name) => existsSync(join(folder, "node_modules", name))),
      [],
    );
    sh(
      folder,
      join(ROOT, "node_modules", ".bin", "tsc"),
      "--strict",
      "--module",
      "nodenext",
      "--target",
      "es2022",
      "use.ts",
    );
    assert.equal(sh(folder, "node", "use.js"), "15432\n");
  }
  rmSync(folder, { recursive: true });
  console.log(`ok  npm install ${isGlobal ? "--global " : ""}${source}`);
}

const packed: string = folderWith({});
sh(ROOT, "npm", "pack", "--silent", "--pack-destination", packed);
const tarball = join(packed, readdirSync(packed)[0] as string);
for (const source of [tarball, `git+${pathToFileURL(ROOT)}`]) {
  tryInstalled(source, false);
  tryInstalled(source, true);
}
rmSync(packed, { recursive: true });
