import { isFromCheckoutPath } from "../ant/project/checkout-path.ts";
import type { Resolution } from "../ant/project/resolution.ts";
import type { Write } from "../ant/properties/write.ts";
import type { Diagnostic } from "../diagnostics/diagnostic.ts";

/** Whether a value of a portable build would still differ in another clone or on another machine. */
export function isMachineSpecific(write: Write, { request, hostPrefixes }: Resolution): boolean {
  const { value } = write;
  if (!request.portableRoot) return false;
  if (typeof value !== "string") return value.kind === "host";
  const wantsVariable = hostPrefixes.some((prefix) => value.includes(`\${${prefix}`));
  return wantsVariable || isFromCheckoutPath(write);
}

export function withPortableNote(fault: Diagnostic): Diagnostic {
  const note = { text: "A portable output sees no environment, and no file that git ignores or that lies outside." };
  return { ...fault, notes: [...(fault.notes ?? []), note] };
}
