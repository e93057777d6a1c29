import { Buffer } from "node:buffer";
import type { Resolution } from "../ant/project/resolution.ts";
import type { Unknown } from "../ant/properties/unknown.ts";
import type { Write } from "../ant/properties/write.ts";
import { type Diagnostic, warning } from "../diagnostics/diagnostic.ts";
import { environment } from "./formats/environment.ts";
import type { Format, ValueType } from "./formats/format.ts";
import { FORMAT_NAMES, FORMATS } from "./formats/table.ts";
import { type FileOutput, isFile, isWholeFile, type Output, type Selection } from "./output.ts";
import { isMachineSpecific } from "./portable.ts";
import { select } from "./select.ts";
import { joinEntries, spellKey } from "./text.ts";
import { assignKeys } from "./variables.ts";
import { renderWholeFile } from "./whole-file.ts";

interface Rendered {
  resolution: Resolution;
  /** What a portable output leaves out, as it would differ between machines. */
  notPortable: Write[];
  /** For a whole file, one character for each byte. */
  text: string;
  /** The selected properties, known or not. */
  selected: Write[];
  /** What the text holds, by its own keys. */
  values: Map<string, string>;
  /** The property behind each key, also one whose value was left out. */
  holders: Map<string, Write>;
  diagnostics: Diagnostic[];
}

/** Values in a format, which can be read back. */
interface RenderedValues extends Rendered {
  kind: "values";
}

export interface RenderedFile extends Rendered {
  kind: "whole-file";
  bytes: Uint8Array;
  /** Whether an error has left it without its bytes. */
  isLacking: boolean;
}

export type Snapshot<Into extends Output = Output> = (RenderedValues | RenderedFile) & { output: Into };

export const fileSnapshots = (snapshots: readonly Snapshot[]): Snapshot<FileOutput>[] =>
  snapshots.filter((snapshot): snapshot is Snapshot<FileOutput> => isFile(snapshot.output));

export const bytesOf = (snapshot: Snapshot): Uint8Array =>
  snapshot.kind === "whole-file" ? snapshot.bytes : Buffer.from(snapshot.text);

export type NamedType = ValueType & { name: string };

export function unknownValue({ name, place }: Write, { origin, reason, remedy, place: step }: Unknown): Diagnostic {
  const through = origin === undefined || origin === name ? "" : `it depends on "${origin}", and `;
  const notes = step && step.offset !== place?.offset ? [{ place: step, text: "this is the step" }] : [];
  return warning("unknown-value", `"${name}" is unknown and left out, as ${through}${reason}`, remedy, {
    place,
    notes,
    property: name,
    cause: `${reason} ${step?.source.path} ${step?.offset}`,
  });
}

function uncarried({ name, place }: Write, value: string, formatName: string): Diagnostic {
  const carriers = FORMAT_NAMES.filter(
    (each) => ["expand", "shell", "python", "json"].includes(each) && FORMATS[each].entry("K", value) !== undefined,
  );
  const message = `"${name}" is left out, as the ${formatName} format cannot carry its value exactly`;
  return warning("uncarried-value", message, `Use a format that can (${carriers.join(", ")}), or --exclude it.`, {
    place,
    property: name,
  });
}

/** The first value that a reader would expand. A `${name}` that Ant could not resolve has a warning of its own. */
function firstExpandable(writes: Write[]): Write | undefined {
  const unresolved = new Set(writes.flatMap(({ uses }) => uses.filter((use) => !use.write).map(({ name }) => name)));
  const withoutUnresolved = (text: string): string =>
    text.replace(/\$\{([^}]*)\}/g, (whole, name) => (unresolved.has(name) ? "" : whole));
  return writes.find(({ value }) => /\$[\w{(]|\\\$/.test(withoutUnresolved(value as string)));
}

function expandingReader({ name, place }: Write): Diagnostic {
  const message = `"${name}" holds a $ that Vite, Next, Bun and python-dotenv would expand`;
  return warning("expanding-reader", message, "For those readers, use --format expand or --format python.", {
    place,
    property: name,
  });
}

/** Renders the selected properties. Whatever is left out has a warning. */
function render(
  resolution: Resolution,
  selection: Selection,
  format: Format,
  formatName: string,
  types: readonly NamedType[] = [],
): RenderedValues {
  const typesByName = new Map<string, ValueType>();
  for (const { name, type, values } of types) {
    const earlier = typesByName.get(name);
    typesByName.set(name, { type: type ?? earlier?.type, values: values ?? earlier?.values });
  }
  const diagnostics: Diagnostic[] = [];
  const wanted = select(resolution, selection);
  const selected = wanted.filter((write) => !isMachineSpecific(write, resolution));
  const notPortable = wanted.filter((write) => isMachineSpecific(write, resolution));
  for (const write of selected) {
    if (typeof write.value !== "string" && write.value.kind !== "failed")
      diagnostics.push(unknownValue(write, write.value));
  }
  const holders = assignKeys(selected, selection, format, diagnostics);
  const values = new Map<string, string>();
  const entries = new Map<string, string>();
  for (const [key, write] of holders) {
    if (typeof write.value !== "string") continue;
    const spelled = spellKey(format, key);
    const entry = format.entry(spelled, write.value, typesByName.get(write.name));
    if (entry === undefined) {
      diagnostics.push(uncarried(write, write.value, formatName));
      continue;
    }
    values.set(key, write.value);
    entries.set(spelled, entry);
  }
  const expandable =
    format === FORMATS.env && firstExpandable([...values.keys()].map((key) => holders.get(key) as Write));
  if (expandable) diagnostics.push(expandingReader(expandable));
  const text = joinEntries(format, entries);
  return { kind: "values", resolution, text, selected, notPortable, values, holders, diagnostics };
}

/** One property as it is, for `get`, which says itself if that is unset or unknown. */
function renderValue(resolution: Resolution, name: string): RenderedValues {
  const write = resolution.properties.get(name);
  const text = typeof write?.value === "string" ? `${write.value}\n` : "";
  const selected = write ? [write] : [];
  return {
    kind: "values",
    resolution,
    text,
    selected,
    notPortable: [],
    values: new Map(),
    holders: new Map(),
    diagnostics: [],
  };
}

export function renderSnapshot(resolution: Resolution, output: Output, types: readonly NamedType[]): Snapshot {
  if (output.kind === "value") return { output, ...renderValue(resolution, output.name) };
  if (isWholeFile(output)) return { output, ...renderWholeFile(resolution, output) };
  if (output.kind === "environment")
    return { output, ...render(resolution, output, environment, "process environment") };
  // Of all formats, JSON carries every name and every value.
  const format = output.kind === "library" ? "json" : output.format;
  return { output, ...render(resolution, output, FORMATS[format], format, types) };
}
