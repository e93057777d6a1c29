import { isFromCheckoutPath } from "../ant/project/checkout-path.ts";
import type { Resolution } from "../ant/project/resolution.ts";
import type { Write } from "../ant/properties/write.ts";

/** The writes of a portable build whose values would still differ in another clone or on another machine. */
export function machineSpecificWrites({ writes, hostPrefixes }: Resolution): Set<Write> {
  const isSpecific = (write: Write): boolean => {
    const { value } = write;
    if (typeof value !== "string") return value.kind === "host";
    const wantsVariable = hostPrefixes.some((prefix) => value.includes(`\${${prefix}`));
    return wantsVariable || isFromCheckoutPath(write);
  };
  return new Set(writes.filter(isSpecific));
}
