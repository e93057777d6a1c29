// Builds a binary for each platform into dist/release, with SHA256SUMS.
//   npm run release [-- linux-arm64 ...]
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildBinary, NATIVE, PORTABLE, ROOT, run } from "./bundle.ts";

/** Each platform, with the name of Bun's npm package for it. */
const PLATFORMS: Record<string, string> = {
  "linux-x64": "bun-linux-x64",
  "linux-arm64": "bun-linux-aarch64",
  "linux-x64-musl": "bun-linux-x64-musl",
  "linux-arm64-musl": "bun-linux-aarch64-musl",
  "darwin-x64": "bun-darwin-x64",
  "darwin-arm64": "bun-darwin-aarch64",
  "windows-x64": "bun-windows-x64",
};
const RELEASE = join(ROOT, "dist", "release");
const RUNTIMES = join(ROOT, "node_modules", ".cache", "bun-runtimes");

const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PLATFORMS);
const unknown = wanted.find((platform) => !PLATFORMS[platform]);
if (unknown) {
  console.error(`There is no platform "${unknown}". Use: ${Object.keys(PLATFORMS).join(", ")}.`);
  process.exit(2);
}

const isMusl =
  process.platform === "linux" &&
  !(process.report.getReport() as { header: { glibcVersionRuntime?: string } }).header.glibcVersionRuntime;
const HOST = `${process.platform.replace("win32", "windows")}-${process.arch}${isMusl ? "-musl" : ""}`;

/** Fetches another platform's Bun. npm refuses to install such a package, but packs it. */
function runtimeFor(platform: string, ending: string): string {
  const name = PLATFORMS[platform] as string;
  const folder = join(RUNTIMES, name);
  mkdirSync(folder, { recursive: true });
  run("npm", "pack", "--silent", `@oven/${name}@${Bun.version}`, "--pack-destination", folder);
  run("tar", "-xzf", join(folder, `oven-${name}-${Bun.version}.tgz`), "-C", folder);
  return join(folder, "package", "bin", `bun${ending}`);
}

rmSync(RELEASE, { recursive: true, force: true });
const sums = wanted.map((platform) => {
  const ending = platform.startsWith("windows") ? ".exe" : "";
  const file = `antenv-${platform}${ending}`;
  const flags =
    platform === HOST
      ? NATIVE
      : [...PORTABLE, `--target=bun-${platform}`, `--compile-executable-path=${runtimeFor(platform, ending)}`];
  buildBinary(join(RELEASE, file), flags);
  return `${createHash("sha256")
    .update(readFileSync(join(RELEASE, file)))
    .digest("hex")}  ${file}\n`;
});
writeFileSync(join(RELEASE, "SHA256SUMS"), sums.join(""));
