import { orRefusal, Refusal } from "../../diagnostics/diagnostic.ts";
import type { Resolution } from "../project/resolution.ts";
import { expand } from "../properties/expand.ts";

/** Expands a text that the evaluation did not, with the values that it ended with. What is unset or unknown stays. */
export function finalText(text: string, { properties }: Resolution): string {
  const knownValue = (name: string): string | undefined => {
    const value = properties.get(name)?.value;
    return typeof value === "string" ? value : undefined;
  };
  const expanded = orRefusal(() => expand(text, knownValue));
  return expanded instanceof Refusal ? text : expanded;
}
