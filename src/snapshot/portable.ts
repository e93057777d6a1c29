import { withDependents } from "../ant/project/provenance.ts";
import type { Resolution } from "../ant/project/resolution.ts";
import type { Write } from "../ant/properties/write.ts";

/** Letters and digits only, so that a path is recognized with any separator and any escaping. */
const skeleton = (text: string): string => text.replace(/%[0-9A-F]{2}|[^A-Za-z0-9]/g, "");

/** The writes of a portable build whose values would still differ in another clone or on another machine. */
export function machineSpecificWrites({ writes, hostPrefixes }: Resolution, root: string): Set<Write> {
  // A path that someone typed is the same everywhere, even if it happens to be this checkout's.
  const makesPaths = ({ step }: Write): boolean =>
    step.kind === "built-in" ||
    step.kind === "reference" ||
    (step.resolvesFiles === true && (step.kind === "task" || step.task === "xmlproperty"));
  const fromPaths = withDependents(writes, makesPaths);
  const isSpecific = (write: Write): boolean => {
    const { value } = write;
    if (typeof value !== "string") return value.kind === "host";
    const wantsVariable = hostPrefixes.some((prefix) => value.includes(`\${${prefix}`));
    return wantsVariable || (fromPaths.has(write) && skeleton(value).includes(skeleton(root)));
  };
  return new Set(writes.filter(isSpecific));
}
