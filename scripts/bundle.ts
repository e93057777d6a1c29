import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";

export const ROOT: string = join(import.meta.dirname, "..");
export const ENTRY = "src/cli/antenv.ts";

/** Runs a program in the project's root, and stops the script if it fails. */
export function run(program: string, ...args: string[]): void {
  const { status } = spawnSync(program, args, { cwd: ROOT, stdio: ["ignore", 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

/** Bun would otherwise load .env from the working folder, and so read antenv's own output back as its environment. */
export function buildBinary(outfile: string, ...flags: string[]): void {
  // Machine code halves both the size and the run time; ANTENV_BYTECODE=1 is the way back if a platform lacks it.
  const compiler = process.env.ANTENV_BYTECODE ? ["--bytecode", "--format=esm", "--minify"] : ["--aot"];
  const autoload = ["--no-compile-autoload-dotenv", "--no-compile-autoload-bunfig"];
  run(process.execPath, "build", ENTRY, "--compile", ...compiler, ...autoload, ...flags, "--outfile", outfile);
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
  mkdirSync(join(ROOT, "dist", "node", "library"));
  for (const name of ["index.d.ts", "library/types.d.ts"]) {
    const text = readFileSync(join(ROOT, "dist", "declarations", "src", name), "utf8");
    writeFileSync(join(ROOT, "dist", "node", name), text.replaceAll('.ts"', '.js"'));
  }
  rmSync(join(ROOT, "dist", "declarations"), { recursive: true });
}
