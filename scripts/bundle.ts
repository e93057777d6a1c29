import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

export const ROOT: string = join(import.meta.dirname, "..");
const ENTRY = "src/cli/antenv.ts";

/** Runs a program in the project's root. What it prints is shown only if it fails. */
export function run(program: string, ...args: string[]): void {
  const { status, stdout, stderr, error } = spawnSync(program, args, { cwd: ROOT, encoding: "utf8" });
  if (status !== 0) throw new Error(`${program} ${args.join(" ")} failed:\n${error?.message ?? stdout + stderr}`);
}

/** Machine code is the fastest and smallest, but Bun makes it only for the platform it runs on. */
export const NATIVE = ["--aot"];
export const PORTABLE = ["--bytecode", "--format=esm", "--minify", "--trim"];

export function buildBinary(outfile: string, flags: string[]): void {
  // Bun would otherwise load .env from the working folder, and so read antenv's own output back as its environment.
  const autoload = ["--no-compile-autoload-dotenv", "--no-compile-autoload-bunfig"];
  run(process.execPath, "build", ENTRY, "--compile", ...autoload, ...flags, "--outfile", outfile);
  console.error(`built ${outfile}`);
}

/** The package's `bin`, its library and their types. */
export function buildPackage(): void {
  rmSync(join(ROOT, "dist", "node"), { recursive: true, force: true });
  const naming = ["--entry-naming", "[name].js", "--chunk-naming", "chunks/[name]-[hash].js"];
  run(
    process.execPath,
    "build",
    ENTRY,
    "src/index.ts",
    "--target=node",
    "--packages=external",
    "--splitting",
    "--minify-whitespace",
    "--minify-syntax",
    ...naming,
    "--outdir",
    "dist/node",
  );
  run(
    "node",
    "node_modules/typescript/bin/tsc",
    "--noEmit",
    "false",
    "--declaration",
    "--emitDeclarationOnly",
    "--rootDir",
    ".",
    "--outDir",
    "dist/declarations",
  );
  // Only the declarations that the library's own lead to. A set's iterator also visits what is added on the way.
  const names = new Set(["index.d.ts"]);
  for (const name of names) {
    const text = readFileSync(join(ROOT, "dist", "declarations", "src", name), "utf8");
    for (const [, path] of text.matchAll(/"(\.[^"]*)\.ts"/g)) names.add(join(dirname(name), `${path}.d.ts`));
    mkdirSync(join(ROOT, "dist", "node", dirname(name)), { recursive: true });
    writeFileSync(join(ROOT, "dist", "node", name), text.replaceAll('.ts"', '.js"'));
  }
  rmSync(join(ROOT, "dist", "declarations"), { recursive: true });
}
