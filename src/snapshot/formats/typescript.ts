import { isTrue } from "../../ant/java/strings.ts";
import { printableJson } from "../../diagnostics/printable.ts";
import { tryCall } from "../../system/system-errors.ts";
import type { Format, ValueType } from "./format.ts";

const LITERAL = String.raw`"(?:[^"\\]|\\.)*"`;
const ENTRY = new RegExp(String.raw`^ {2}\[?(${LITERAL})\]?: (${LITERAL}|[^\s,]+)`, "gm");

/** The value as `require` types it. A value that does not fit has already failed that rule, and stays text. */
function typedLiteral(value: string, { type, values }: ValueType): [literal: string, type: string] {
  const isNumber = (type === "integer" || type === "port") && /^[-+]?\d+$/.test(value);
  if (type === "boolean") return [String(isTrue(value)), "boolean"];
  // Past 2^53 a number would not be the value any more.
  if (isNumber && !Number.isSafeInteger(Number(value))) return [`${BigInt(value)}n`, "bigint"];
  const literal = (text: string): string => (isNumber ? String(Number(text)) : printableJson(text));
  const allowed = values?.includes(value)
    ? values.filter((each) => !isNumber || Number.isSafeInteger(Number(each)))
    : undefined;
  if (allowed) return [literal(value), [...new Set(allowed.map(literal))].join(" | ")];
  return [literal(value), isNumber ? "number" : "string"];
}

/** A module whose default export holds the values under their property names. */
export const typescript: Format = {
  variables: false,
  extensions: [".ts", ".mts"],
  comment: "//",
  spell: (name) => printableJson(name),
  entry(key, value, valueType = {}) {
    const [literal, type] = typedLiteral(value, valueType);
    // Written plainly, this key would set the object's prototype.
    return `  ${key === '"__proto__"' ? `[${key}]` : key}: ${literal} as ${type},`;
  },
  join: (entries) => ["export default {", ...entries, "} as const;", ""].join("\n"),
  read(text) {
    const plain = (literal: string): string => (literal.startsWith('"') ? JSON.parse(literal) : literal);
    const entries = [...text.matchAll(ENTRY)];
    return new Map(tryCall(() => entries.map(([, key = "", literal = ""]) => [plain(key), plain(literal)] as const)));
  },
};
