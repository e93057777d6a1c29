import { withDependents } from "../ant/project/provenance.ts";
import type { Write } from "../ant/properties/write.ts";
import { warning } from "../diagnostics/diagnostic.ts";
import { hasUrlPassword, looksSecret } from "../diagnostics/secrets.ts";
import { isFile } from "../snapshot/publish.ts";
import { disk } from "../sources/file-system.ts";
import { realPath } from "../system/links.ts";
import type { Rule } from "./rule.ts";

/** Masking can afford to be generous, but a finding cannot: where a secret is kept, or whether, is no secret. */
function holdsSecret({ name, value }: Write): boolean {
  if (typeof value !== "string" || /^(\s*|true|false|yes|no|on|off|\$\{[^}]*\})$/.test(value)) return false;
  const isAbout = /[._-](file|path|dir|url|uri|name|id|class|enabled|required|length|timeout|version|type)$/i.test(
    name,
  );
  return (looksSecret(name) && !isAbout) || hasUrlPassword(value);
}

export const exposedSecret: Rule = function* ({ resolution, snapshots, git }) {
  if (!git) return;
  let secrets: Set<Write> | undefined;
  for (const { output, values, holders } of snapshots) {
    const name = isFile(output) ? git.repository.nameOf(realPath(output.path, disk)) : undefined;
    if (name === undefined || (output.isDefault && !disk.stat(output.path))) continue;
    secrets ??= withDependents(resolution.writes, holdsSecret);
    const exposed = [...values.keys()].map((key) => holders.get(key) as Write).filter((write) => secrets?.has(write));
    if (exposed.length === 0 || git.repository.ignored([name]).length > 0) continue;
    const remedy = `Add ${name} to .gitignore${git.tracks(output.path) ? " and untrack it with git rm --cached" : ""}, or exclude the property.`;
    for (const { name: property, place } of exposed) {
      yield warning(
        "exposed-secret",
        `"${property}" looks secret, and git does not ignore the snapshot ${output.path}`,
        remedy,
        { place, property },
      );
    }
  }
};
