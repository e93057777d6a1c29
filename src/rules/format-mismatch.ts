import { basename, extname } from "node:path";
import { warning } from "../diagnostics/diagnostic.ts";
import { FORMATS, formatFor } from "../snapshot/formats/table.ts";
import { isFile } from "../snapshot/publish.ts";
import type { Rule } from "./rule.ts";

/** Readers of these files take no `KEY=value` lines. */
const FOREIGN_EXTENSIONS = [
  ".yaml",
  ".yml",
  ".toml",
  ".xml",
  ".js",
  ".mjs",
  ".cjs",
  ".ps1",
  ".bat",
  ".cmd",
  ".py",
  ".php",
];

/** The text of an output is not what its name promises. */
export const formatMismatch: Rule = function* ({ snapshots }) {
  for (const { output } of snapshots) {
    if (!isFile(output)) continue;
    const { path, format } = output;
    const extension = extname(path).toLowerCase();
    const usual = formatFor(path);
    const isEnvName = usual === "env" && /^\.env(\.|$)|\.env$/.test(basename(path));
    const holdsLines = FORMATS[format].variables || format === "properties";
    const message = `the output ${path} gets the ${format} format, which its readers will not expect`;
    if (isEnvName && !holdsLines) {
      const name = format === "json" ? "settings.json" : "settings.ts";
      yield warning("format-mismatch", message, `Name a file with -o ${name}, or print it with -o -.`);
    } else if (holdsLines && (FOREIGN_EXTENSIONS.includes(extension) || usual === "json" || usual === "typescript")) {
      const remedy =
        extension.includes("ml") && extension.startsWith(".y")
          ? "Use --format json, which YAML readers take."
          : "Choose another --format, or another name.";
      yield warning("format-mismatch", message, remedy);
    }
  }
};
