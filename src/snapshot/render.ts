import type { Resolution, Write } from "../ant/resolution.ts";
import { FAILED_STEP, type Unknown } from "../ant/unknown.ts";
import { type Diagnostic, warning } from "../diagnostics/diagnostic.ts";
import { compose, keyOf } from "./compose.ts";
import type { Format } from "./formats/format.ts";
import { FORMAT_NAMES, FORMATS } from "./formats/table.ts";
import { KeyOrder } from "./key-order.ts";
import type { Output, Selection } from "./output.ts";
import { select } from "./select.ts";
import { stripOf } from "./strip.ts";
import { assignVariables, type Keyed } from "./variables.ts";

export interface Rendering {
  text: string;
  /** The selected properties, known or not. */
  selected: Write[];
  /** The keys that the text holds. */
  keys: string[];
  /** The property behind a key, also one whose value was left out. */
  holderOf(key: string): Write | undefined;
  diagnostics: Diagnostic[];
}

export interface Snapshot extends Rendering {
  output: Output;
}

export function unknownValue({ name, place }: Write, { origin, reason, remedy, place: step }: Unknown): Diagnostic {
  const through = origin === undefined || origin === name ? "" : `it depends on "${origin}", and `;
  const notes = step && step.offset !== place?.offset ? [{ place: step, text: "this is the step" }] : [];
  return warning("unknown-value", `"${name}" is unknown and left out, as ${through}${reason}`, remedy, {
    place,
    notes,
    property: name,
  });
}

function uncarried({ name, place }: Write, value: string, formatName: string): Diagnostic {
  const carriers = FORMAT_NAMES.filter(
    (each) => /^(expand|shell|python|json)$/.test(each) && FORMATS[each].entry("K", value) !== undefined,
  );
  const message = `"${name}" is left out, as the ${formatName} format cannot carry its value exactly`;
  return warning("uncarried-value", message, `Use a format that can (${carriers.join(", ")}), or --exclude it.`, {
    place,
    property: name,
  });
}

function expandingReader({ name, place }: Write): Diagnostic {
  const message = `"${name}" holds a $ that Vite, Next, Bun and python-dotenv would expand`;
  return warning("expanding-reader", message, "For those readers, use --format expand or --format python.", {
    place,
    property: name,
  });
}

function underOwnNames(holders: Write[], format: Format): Keyed {
  const keys = holders.map(({ name }) => keyOf(format, name));
  return { keys, holders, order: new KeyOrder(stripOf(keys)) };
}

/** Renders the selected properties. Whatever is left out has a warning. */
export function render(resolution: Resolution, selection: Selection, format: Format, formatName: string): Rendering {
  const diagnostics: Diagnostic[] = [];
  const selected = select(resolution, selection);
  for (const write of selected) {
    if (typeof write.value !== "string" && write.value.reason !== FAILED_STEP.reason)
      diagnostics.push(unknownValue(write, write.value));
  }
  const keyed = format.variables ? assignVariables(selected, selection, diagnostics) : underOwnNames(selected, format);
  const keys = new Array<string>(selected.length);
  let count = 0;
  let expandable: Write | undefined;
  const entries = keyed.holders.map((write, position) => {
    if (typeof write?.value !== "string") return "";
    const { value } = write;
    const key = keyed.keys.at(position) as string;
    const entry = format.entry(key, value);
    if (entry === undefined) diagnostics.push(uncarried(write, value, formatName));
    else {
      keys[count++] = format.variables ? key : write.name;
      if (format === FORMATS.env && !expandable && value.includes("$") && /\$[A-Za-z_{(]/.test(value))
        expandable = write;
    }
    return entry ?? "";
  });
  keys.length = count;
  if (expandable) diagnostics.push(expandingReader(expandable));
  let holders: Map<string, Write> | undefined;
  const holderOf = (key: string): Write | undefined => {
    if (!format.variables) return resolution.properties.get(key);
    holders ??= new Map(keyed.holders.flatMap((write, at) => (write ? [[keyed.keys.at(at) as string, write]] : [])));
    return holders.get(key);
  };
  return { text: compose(format, entries, keyed.order), selected, keys, holderOf, diagnostics };
}

export function snapshotOf(resolution: Resolution, output: Output): Snapshot {
  return { output, ...render(resolution, output, FORMATS[output.format], output.format) };
}

export function valuesOf({ keys, holderOf }: Rendering): Map<string, string> {
  return new Map(keys.toSorted().map((key) => [key, holderOf(key)?.value as string]));
}
