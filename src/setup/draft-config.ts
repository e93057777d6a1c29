import { dirname, join, relative, resolve } from "node:path";
import { targetsToTry } from "../ant/project/target-hints.ts";
import type { OutputConfig } from "../config/file.ts";
import { type Choices, configPath } from "../config/settings.ts";
import { Refusal } from "../diagnostics/diagnostic.ts";
import { runOne } from "../pipeline/pipeline.ts";
import { needsTarget } from "../rules/needs-target.ts";
import { HEADER } from "../snapshot/text.ts";
import { disk } from "../sources/file-system.ts";
import { latin1 } from "../syntax/decode.ts";

const SCHEMA = "./node_modules/antenv/docs/antenv.schema.json";

const textOf = (path: string): string => (disk.stat(path)?.kind === "file" ? latin1(disk.slice(path, 0, 65_536)) : "");

function findSources(folder: string): string[] {
  const usual = ["build.xml", "ant/build.xml", "build/build.xml"].find((name) => disk.stat(join(folder, name)));
  if (usual) return [usual];
  const names = disk
    .list(folder)
    .map(({ name }) => name)
    .sort();
  // Maven's pom.xml has a <project> too, but no <target>, <import> or <property name>.
  const build = names.find(
    (name) =>
      name.endsWith(".xml") &&
      name !== "pom.xml" &&
      /<project[\s>][\s\S]*<(target|import|property)\s/.test(textOf(join(folder, name))),
  );
  if (build) return [build];
  // The first write wins, so personal files go first and defaults last.
  const rank = (name: string): number =>
    /local|user|private|override/i.test(name) ? 0 : /default|common|base/i.test(name) ? 2 : 1;
  const files = names
    .filter((name) => name.endsWith(".properties") && !textOf(join(folder, name)).startsWith(HEADER))
    .sort((a, b) => rank(a) - rank(b));
  if (files.length === 0)
    throw new Refusal(
      "missing-source",
      "this folder has no Ant build file and no property file",
      "Run antenv init beside build.xml, or name the file with -f.",
    );
  return files;
}

function findOutput(folder: string): OutputConfig {
  const existing = textOf(join(folder, ".env"));
  const path = existing.trim() === "" || existing.startsWith(HEADER) ? ".env" : ".env.ant";
  const expands =
    /"(vite|next|dotenv-expand)"\s*:/.test(textOf(join(folder, "package.json"))) || disk.stat(join(folder, "bun.lock"));
  return { path, format: expands ? "expand" : "env" };
}

/** An `antenv.json` from the flags that were given and from what is in its folder. */
export async function draftConfig(choices: Choices): Promise<Record<string, unknown>> {
  const folder = dirname(configPath(choices));
  const fromFolder = (path: string): string => relative(folder, resolve(choices.cwd, path)).replaceAll("\\", "/");
  const sources = choices.sources?.map(fromFolder) ?? findSources(folder);
  const { build, resolution } = await runOne({
    ...choices,
    config: false,
    sources: sources.map((path) => resolve(folder, path)),
  });
  const isBare = [...needsTarget({ resolution, build, snapshots: [], exported: [] })].length > 0;
  const given = Object.fromEntries(
    Object.entries(choices.output ?? {}).filter(([key, value]) => value !== undefined && key !== "force"),
  );
  const { defines, encoding, offline, ignoreFail, strict } = choices;
  return {
    $schema: disk.stat(join(folder, SCHEMA)) && SCHEMA,
    sources,
    targets: choices.targets ?? (isBare ? targetsToTry(resolution.targets).slice(0, 1) : undefined),
    defines,
    propertyFiles: choices.propertyFiles?.map(fromFolder),
    lib: choices.lib?.map(fromFolder),
    encoding,
    offline,
    ignoreFail,
    strict,
    outputs: (choices.outputs?.map(({ path }) => ({ path: fromFolder(path) })) ?? [findOutput(folder)]).map(
      (output) => ({ ...output, ...given }),
    ),
  };
}
