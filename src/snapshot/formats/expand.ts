import { assignments } from "./format.ts";

/** For readers that expand `$name` under every quoting. */
export const expand = assignments(
  (value) => {
    // dotenv-expand runs $(…) as a command, however it is quoted or escaped.
    if (value.includes("\r") || value.includes("$(")) return undefined;
    const text = value.replaceAll("$", "\\$");
    const quotes = text.endsWith("\\") ? [] : ["'", "`", ...(/\\[nr]/.test(text) ? [] : ['"'])];
    const quote = quotes.find((each) => !text.includes(each));
    if (quote) return quote + text + quote;
    return /[#\n\u2028\u2029]|^[\s'"`]|\s$/.test(text) ? undefined : text;
  },
  /'[^']*'|`[^`]*`|"[^"]*"|[^\n]*/,
  (written) => (/^['"`]/.test(written) ? written.slice(1, -1) : written).replaceAll("\\$", "$"),
);
