import { existsSync, mkdirSync, readdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { PORTABLE, ROOT, run } from "./bundle.ts";

export const CACHE: string = join(ROOT, "node_modules", ".cache");

/** The folder of an npm package for another platform. npm refuses to install one, but packs it, and runs no script. */
export function unpack(name: string, version: string): string {
  const folder = join(CACHE, "packages", `${name.replace("/", "+")}@${version}`);
  if (existsSync(folder)) return folder;
  const scratch = `${folder}.partial`;
  rmSync(scratch, { recursive: true, force: true });
  mkdirSync(scratch, { recursive: true });
  run("npm", "pack", "--silent", "--ignore-scripts", `${name}@${version}`, "--pack-destination", scratch);
  const [archive = ""] = readdirSync(scratch);
  run("tar", "-xzf", join(scratch, archive), "-C", scratch, "--strip-components=1");
  rmSync(join(scratch, archive));
  renameSync(scratch, folder);
  return folder;
}

/** The flags that build the binary for another platform, such as `linux-arm64-musl`. */
export function crossFlags(platform: string): string[] {
  const runtime = unpack(`@oven/bun-${platform.replace("arm64", "aarch64")}`, Bun.version);
  const program = join(runtime, "bin", platform.startsWith("windows") ? "bun.exe" : "bun");
  return [...PORTABLE, `--target=bun-${platform}`, `--compile-executable-path=${program}`];
}
