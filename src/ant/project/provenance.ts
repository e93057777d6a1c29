import { addToGroup } from "../../common/collections.ts";
import { matchesAny } from "../../common/globs.ts";
import type { Diagnostic } from "../../diagnostics/diagnostic.ts";
import { looksSecret } from "../../diagnostics/secrets.ts";
import type { Attempt, Use, Write } from "../properties/write.ts";
import type { Request, Resolution } from "./resolution.ts";

/** The writes that pass `isSeed`, and all that are built from them. */
export function withDependents(writes: readonly Write[], isSeed: (write: Write) => boolean): Set<Write> {
  const tainted = new Set(writes.filter(isSeed));
  if (tainted.size === 0) return tainted;
  const users = new Map<Write, Write[]>();
  for (const write of writes) {
    for (const use of write.uses) {
      if (use.write && !use.tested) addToGroup(users, use.write, write);
    }
  }
  // A set's iterator also visits what is added on the way.
  for (const write of tainted) for (const user of users.get(write) ?? []) tainted.add(user);
  return tainted;
}

/** Whether the write's own name marks it as secret. PWD in the environment is a folder, and `ant.file.url-pass` a path. */
export function hasSecretName({ name, step }: Write, { secrets }: Request): boolean {
  if (step.kind === "environment" && name.endsWith(".PWD")) return false;
  if (step.kind === "built-in") return matchesAny(secrets, name);
  return looksSecret(name) || matchesAny(secrets, name);
}

export function secretWrites({ writes, request }: Resolution): Set<Write> {
  return withDependents(writes, (write) => hasSecretName(write, request));
}

/** Values from the clock or from `runtime=`. */
export const volatileWrites = ({ writes }: Resolution): Set<Write> =>
  withDependents(writes, ({ step }) => step.volatile === true);

/** The names and files that a step looked for in vain, itself or through the conditions and values that it read. */
export function lackedBy(start: Attempt, unmet: ReadonlyMap<string, Attempt>): NonNullable<Diagnostic["lacks"]> {
  const names = new Set<string>();
  const attempts = new Set([start]);
  for (const { uses } of attempts) {
    for (const { name, write } of uses) {
      const condition = unmet.get(name);
      if (write && (write.step.conditional || String(write.value).includes("${"))) attempts.add(write);
      else if (!write && condition) attempts.add(condition);
      else if (!write) names.add(name);
    }
  }
  return { names: [...names], paths: [...attempts].flatMap(({ step }) => step.missedPaths ?? []) };
}

/** The references that nothing answered, and that so stayed in `text`. */
export const unresolvedNames = (uses: readonly Use[], text: string): Set<string> =>
  new Set(
    uses.filter(({ name, write, tested }) => !write && !tested && text.includes(`\${${name}}`)).map(({ name }) => name),
  );
