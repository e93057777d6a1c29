import { hasSecretName, withDependents } from "../ant/project/provenance.ts";
import type { Request } from "../ant/project/resolution.ts";
import type { Write } from "../ant/properties/write.ts";
import { matchesAny } from "../common/globs.ts";
import { asWord } from "../common/shell-words.ts";
import { warning } from "../diagnostics/diagnostic.ts";
import { hasUrlPassword, looksSecret } from "../diagnostics/secrets.ts";
import { fileSnapshots, type Snapshot } from "../snapshot/render.ts";
import { disk } from "../sources/file-system.ts";
import { realPath } from "../system/links.ts";
import type { Rule } from "./rule.ts";

/** The prefixes under which front-end tools put a variable into the browser's bundle. */
// biome-ignore format: a list of words reads best in rows
const PUBLIC_PREFIXES = [
  "VITE_", "NEXT_PUBLIC_", "REACT_APP_", "VUE_APP_", "NUXT_PUBLIC_", "NUXT_ENV_", "GATSBY_", "EXPO_PUBLIC_", "PUBLIC_",
  "NG_APP_", "STORYBOOK_", "REDWOOD_ENV_", "PLASMO_PUBLIC_", "WXT_", "BUN_PUBLIC_", "SANITY_STUDIO_", "MIX_",
];
/** Where a secret is kept, or whether, is no secret. */
const ABOUT_A_SECRET = /[._-](file|path|dir|url|uri|name|id|class|enabled|required|length|timeout|version|type)$/i;

/** Masking can afford to be generous, but a finding cannot. */
export function isSecretValue(name: string, value: string, { secrets }: Pick<Request, "secrets">): boolean {
  if (/^(\s*|true|false|yes|no|on|off|\$\{[^}]*\})$/.test(value)) return false;
  return (looksSecret(name) && !ABOUT_A_SECRET.test(name)) || matchesAny(secrets, name) || hasUrlPassword(value);
}

/** The keys of a snapshot that hold a secret or are built from one, with their properties. */
export function secretsIn({ resolution, values, holders }: Snapshot): [key: string, write: Write][] {
  const { writes, request } = resolution;
  const isSeed = (write: Write): boolean =>
    typeof write.value === "string" &&
    (hasSecretName(write, request) || hasUrlPassword(write.value)) &&
    isSecretValue(write.name, write.value, request);
  const secrets = withDependents(writes, isSeed);
  return [...holders].filter(([key, write]) => values.has(key) && secrets.has(write));
}

/** How a secret is kept out of an output, as a clause. A whole file has no selection. */
export const keepingOut = (snapshot: Snapshot | undefined): string =>
  snapshot?.kind === "whole-file" ? "take the property out of its template" : "exclude the property";

export const exposedSecret: Rule = function* ({ snapshots, git }) {
  for (const snapshot of fileSnapshots(snapshots)) {
    const { output } = snapshot;
    if (!git || (output.isDefault && !disk.stat(output.path))) continue;
    const name = git.repository.nameOf(realPath(output.path, disk));
    const exposed = name === undefined ? [] : secretsIn(snapshot);
    if (exposed.length === 0 || git.repository.ignores(output.path)) continue;
    const untrack = git.tracks(output.path) ? " and untrack it with git rm --cached" : "";
    const remedy = `Add ${name} to .gitignore${untrack}, or ${keepingOut(snapshot)}.`;
    for (const [, { name: property, place }] of exposed) {
      const message = `"${property}" looks secret, and git does not ignore the snapshot ${output.path}`;
      yield warning("exposed-secret", message, remedy, { place, property, cause: output.path });
    }
  }
};

const publicPrefix = (variable: string): string | undefined =>
  PUBLIC_PREFIXES.find((prefix) => variable.startsWith(prefix));

export const publicSecret: Rule = function* ({ snapshots }) {
  for (const snapshot of snapshots) {
    if (![...snapshot.values.keys()].some(publicPrefix)) continue;
    for (const [variable, { name, place }] of secretsIn(snapshot)) {
      const prefix = publicPrefix(variable);
      if (!prefix) continue;
      const message = `"${name}" looks secret, and front-end tools put ${variable} into the browser's bundle, as it starts with ${prefix}`;
      const remedy = `Choose what the browser may see with --include, or leave this out with --exclude ${asWord(name)}.`;
      yield warning("public-secret", message, remedy, { place, property: name });
    }
  }
};

export const isUnderGithubActions = (): boolean => process.env.GITHUB_ACTIONS === "true";

/** The secrets that a snapshot gives to GitHub's runner, which prints its variables in the log of every later step. */
export function secretsForRunner(snapshot: Snapshot): Write[] {
  const { format, kind } = snapshot.output;
  const isForRunner = format === "github" && (kind === "file" || kind === "stdout");
  return isForRunner ? secretsIn(snapshot).map(([, write]) => write) : [];
}

export const unmaskedSecret: Rule = function* ({ snapshots }) {
  if (isUnderGithubActions()) return;
  for (const { name, place } of snapshots.flatMap(secretsForRunner)) {
    const message = `"${name}" looks secret, and GitHub Actions prints what is in $GITHUB_ENV in the log of every later step`;
    const remedy = `Run antenv in the job itself, where it has the runner mask the value, or leave it out with --exclude ${asWord(name)}.`;
    yield warning("unmasked-secret", message, remedy, { place, property: name });
  }
};
