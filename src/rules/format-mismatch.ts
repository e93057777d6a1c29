import { basename } from "node:path";
import { warning } from "../diagnostics/diagnostic.ts";
import { FORMATS, type FormatName, formatOwning } from "../snapshot/formats/table.ts";
import { isWholeFile, type Output, pathOf } from "../snapshot/output.ts";
import type { Rule } from "./rule.ts";

const DOTENV_NAME = /^\.env(\.|$)|\.env$/;
/** A declaration file may hold no expression, so no format suits it. */
const DECLARATION_NAME = /\.d\.[cm]?ts$/i;
/** Unless a format owns the name, none suits these files. */
const FOREIGN_NAME = /\.(toml|xml|html|css|[cm]?js|jsx|ps1|bat|cmd|py|php|rb|java|go)$/i;
/** Some readers of these files take such lines, and most do not. */
const AMBIGUOUS_NAME = /\.(conf|config|cfg|cnf|ini)$/i;

const holdsLines = (format: FormatName): boolean => FORMATS[format].variables || format === "properties";

/** Undefined if the name promises nothing else than the format gives. */
function remedyFor(name: string, { format, isFormatNamed }: Output): string | undefined {
  const owner = formatOwning(name);
  if (DECLARATION_NAME.test(name))
    return "A declaration file cannot hold values: name it settings.ts, and import that.";
  if (!owner && !holdsLines(format) && DOTENV_NAME.test(name))
    return `Name a file with -o settings${FORMATS[format].extensions?.[0] ?? ""}, or print it with -o -.`;
  // JSON is YAML too.
  const suitsOwner =
    owner === format || (owner === "yaml" && format === "json") || (owner && holdsLines(owner) && holdsLines(format));
  if (owner) return suitsOwner ? undefined : `Pass --format ${owner}, or choose another name.`;
  if (/\.(tsx|cts)$/i.test(name))
    return format === "typescript" ? undefined : "Pass --format typescript, or choose another name.";
  if (FOREIGN_NAME.test(name)) return "No --format suits that name, so choose another, such as settings.json.";
  const isGuess = !isFormatNamed && AMBIGUOUS_NAME.test(name) && !DOTENV_NAME.test(name);
  return isGuess ? "If it is meant to hold KEY=value lines, pass --format env to say so." : undefined;
}

/** The text of an output is not what its name promises. */
export const formatMismatch: Rule = function* ({ snapshots }) {
  for (const { output } of snapshots) {
    const path = pathOf(output);
    const remedy = path && !isWholeFile(output) && remedyFor(basename(path), output);
    const message = `the output ${path} gets the ${output.format} format, which its readers will not expect`;
    if (remedy) yield warning("format-mismatch", message, remedy);
  }
};
