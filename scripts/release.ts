// Builds a binary for each platform into dist/release, with SHA256SUMS.
//   npm run release [-- linux-arm64 ...]
import { createHash } from "node:crypto";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildBinary, NATIVE, ROOT } from "./bundle.ts";
import { crossFlags } from "./packages.ts";

const PLATFORMS = [
  "linux-x64",
  "linux-arm64",
  "linux-x64-musl",
  "linux-arm64-musl",
  "darwin-x64",
  "darwin-arm64",
  "windows-x64",
];
const RELEASE = join(ROOT, "dist", "release");

const wanted = process.argv.length > 2 ? process.argv.slice(2) : PLATFORMS;
const unknown = wanted.find((platform) => !PLATFORMS.includes(platform));
if (unknown) {
  console.error(`There is no platform "${unknown}". Use: ${PLATFORMS.join(", ")}.`);
  process.exit(2);
}

const isMusl =
  process.platform === "linux" &&
  !(process.report.getReport() as { header: { glibcVersionRuntime?: string } }).header.glibcVersionRuntime;
const HOST = `${process.platform.replace("win32", "windows")}-${process.arch}${isMusl ? "-musl" : ""}`;

rmSync(RELEASE, { recursive: true, force: true });
const sums = wanted.map((platform) => {
  const ending = platform.startsWith("windows") ? ".exe" : "";
  const file = `antenv-${platform}${ending}`;
  buildBinary(join(RELEASE, file), platform === HOST ? NATIVE : crossFlags(platform));
  return `${createHash("sha256")
    .update(readFileSync(join(RELEASE, file)))
    .digest("hex")}  ${file}\n`;
});
writeFileSync(join(RELEASE, "SHA256SUMS"), sums.join(""));
