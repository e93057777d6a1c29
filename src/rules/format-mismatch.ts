import { basename } from "node:path";
import { warning } from "../diagnostics/diagnostic.ts";
import { FORMATS, type FormatName, formatOwning } from "../snapshot/formats/table.ts";
import type { Output } from "../snapshot/output.ts";
import type { Rule } from "./rule.ts";

const DOTENV_NAME = /^\.env(\.|$)|\.env$/;
/** A declaration file may hold no expression, so no format suits it. */
const DECLARATION_NAME = /\.d\.[cm]?ts$/i;
/** Readers of these files take no `KEY=value` lines. */
const FOREIGN_NAME = /\.(toml|xml|html|css|[cm]?js|[jt]sx|cts|ps1|bat|cmd|py|php|rb|java|go)$/i;
/** Some readers of these files take such lines, and most do not. */
const AMBIGUOUS_NAME = /\.(conf|config|cfg|cnf|ini)$/i;

const holdsLines = (format: FormatName): boolean => FORMATS[format].variables || format === "properties";

/** Undefined if the name promises nothing else than the format gives. */
function remedyFor(name: string, { format, isFormatNamed }: Output): string | undefined {
  const owner = formatOwning(name);
  if (DECLARATION_NAME.test(name))
    return "A declaration file cannot hold values: name it settings.ts, and import that.";
  if (!holdsLines(format)) {
    const fitting = `settings${FORMATS[format].extensions?.[0] ?? ""}`;
    return !owner && DOTENV_NAME.test(name) ? `Name a file with -o ${fitting}, or print it with -o -.` : undefined;
  }
  if (owner && !holdsLines(owner)) return `Pass --format ${owner}, or choose another name.`;
  if (FOREIGN_NAME.test(name)) return "Choose another --format, or another name.";
  const isGuess = !isFormatNamed && AMBIGUOUS_NAME.test(name) && !DOTENV_NAME.test(name);
  return isGuess ? "If it is meant to hold KEY=value lines, pass --format env to say so." : undefined;
}

/** The text of an output is not what its name promises. */
export const formatMismatch: Rule = function* ({ snapshots }) {
  for (const { output } of snapshots) {
    if (!("path" in output)) continue;
    const remedy = remedyFor(basename(output.path), output);
    const message = `the output ${output.path} gets the ${output.format} format, which its readers will not expect`;
    if (remedy) yield warning("format-mismatch", message, remedy);
  }
};
