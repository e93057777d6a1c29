// <propertyfile> and <buildnumber>. Their files are kept as entries, since the text would have the time in a comment.

import { dirname } from "node:path";
import { orRefusal, Refusal } from "../../../diagnostics/diagnostic.ts";
import { trim } from "../../java/strings.ts";
import type { ExpandedElement } from "../../project/expanded-element.ts";
import type { Content } from "../../project/overlay/path-state.ts";
import { exactly } from "../../project/overlay/reach.ts";
import type { Rehearsal } from "../../project/overlay/rehearsal.ts";
import type { Project } from "../../project/project.ts";
import { decodeProperties, parseWithoutConflicts } from "../../project/property-files.ts";
import { fileAt } from "../../project/resource.ts";
import type { Task } from "../../project/task.ts";
import type { RawEntry } from "../../properties/expand-entries.ts";
import { attemptAt, known, Unknown } from "../../properties/unknown.ts";
import { rehearsed } from "./file-task.ts";

function entriesIn(project: Project, path: string): Map<string, RawEntry> {
  const file = fileAt(project, path);
  const parsed = (): RawEntry[] =>
    file ? parseWithoutConflicts(decodeProperties(project, file.content().bytes, path, "iso-8859-1").source) : [];
  return new Map((file?.entries ?? parsed()).map((entry) => [entry.name, entry]));
}

function putEntries(node: ExpandedElement, rehearsal: Rehearsal, path: string, entries: Map<string, RawEntry>): void {
  const text = node.notEvaluated(`the text that ${node.label} writes, which has the time in a comment`);
  rehearsal.needFolder(dirname(path));
  rehearsal.spend("rehearsed paths", entries.size);
  rehearsal.put(path, {
    kind: "file",
    entries: [...entries.values()],
    content: () => known<Content>(text),
    modified: () => rehearsal.overlay.now,
  });
}

/** `java.text.DecimalFormat`, for the patterns that are only digits, and for none, which groups thousands. */
function numberFormat(entry: ExpandedElement): {
  parse(text?: string): number | undefined;
  format(number: number): string;
} {
  const pattern = entry.get("pattern");
  if (pattern !== undefined && !/^#*0*$/.test(pattern)) throw entry.notEvaluated(`the number pattern "${pattern}"`);
  const needEnglish = (): void => {
    if (entry.project.builtIns.language("LC_CTYPE").language !== "en")
      throw entry.notEvaluated("numbers in this locale");
  };
  return {
    parse(text = "") {
      if (/^-?\d+[.,]/.test(text)) needEnglish();
      const digits = (pattern === undefined ? /^-?\d[\d,]*/ : /^-?\d+/).exec(text)?.[0];
      return digits === undefined ? undefined : Number(digits.replaceAll(",", ""));
    },
    format(number) {
      if (Math.abs(number) >= 2 ** 31) throw entry.notEvaluated("a number that overflows");
      if (number < 0 || (pattern === undefined && number >= 1000)) needEnglish();
      const digits = String(Math.abs(number));
      const written =
        pattern === undefined
          ? digits.replace(/\B(?=(\d{3})+$)/g, ",")
          : digits.padStart(pattern.replaceAll("#", "").length, "0");
      return number < 0 ? `-${written}` : written;
    },
  };
}

function newValue(entry: ExpandedElement, old: () => string | undefined): string {
  const operation = entry.choice("operation", ["=", "+", "-"]) ?? "=";
  const type = entry.choice("type", ["string", "int", "date"]) ?? "string";
  const [value, fallback] = [entry.get("value"), entry.get("default")];
  if (value === undefined && fallback === undefined) entry.refuse('<entry> needs "value" or "default"', "Add one.");
  if (type === "date") throw entry.notEvaluated("a date in <propertyfile>");
  const current = (): string | undefined => {
    if (operation !== "=" || value === undefined) return old() ?? fallback;
    // With both, the default is for a key that is new, and the value for one that is there.
    return fallback !== undefined && old() === undefined ? fallback : value;
  };
  if (type === "string") {
    if (operation === "-") entry.refuse("text cannot be subtracted", 'Add type="int".');
    // Ant appends a missing value as Java prints it.
    return (current() ?? "") + (operation === "+" ? (value ?? "null") : "");
  }
  const { parse, format } = numberFormat(entry);
  const step = { "=": 0, "+": 1, "-": -1 }[operation] * (parse(value) ?? 1);
  return format((parse(current()) ?? 0) + step);
}

export const propertyfile = rehearsed({
  attributes: ["file", "comment", "jdkproperties"],
  children: ["entry"],
  reaches: (node) => exactly(node.needFile("file")),
  rehearse(node, rehearsal) {
    const { project } = node;
    const path = node.needFile("file");
    // Ant marks only the first line as a comment, so the others are read back as entries.
    if (/[\r\n]/.test(node.get("comment") ?? "") && !node.flag("jdkproperties"))
      throw node.notEvaluated("a comment of several lines");
    const entries = entriesIn(project, path);
    for (const entry of node.children) {
      const name = entry
        .accept({ attributes: ["key", "value", "default", "type", "operation", "pattern", "unit"] })
        .need("key");
      project.uses = [];
      if (entry.get("operation") === "del") entries.delete(name);
      else {
        const value = attemptAt(entry, () => newValue(entry, () => known(entries.get(name)?.value)));
        entries.set(name, { name, value, source: entry.source, offset: entry.offset, uses: project.uses });
      }
    }
    putEntries(node, rehearsal, path, entries);
  },
});

const BUILD_NUMBER = "build.number";

const buildNumberPath = (node: ExpandedElement): string => node.file("file") ?? node.project.resolveFile(BUILD_NUMBER);

function storedNumber(node: ExpandedElement): number {
  const path = buildNumberPath(node);
  const entries = orRefusal(() => entriesIn(node.project, path));
  const text = entries instanceof Refusal ? "" : trim(known(entries.get(BUILD_NUMBER)?.value ?? "0"));
  if (!/^[-+]?\d{1,9}$/.test(text))
    throw new Unknown(`Ant would fail in <buildnumber>: ${path} holds no whole number`, node);
  return Number(text);
}

const countUp = rehearsed({
  attributes: ["file"],
  reaches: (node) => exactly(buildNumberPath(node)),
  rehearse(node, rehearsal) {
    const path = buildNumberPath(node);
    const next = {
      name: BUILD_NUMBER,
      value: String(storedNumber(node) + 1),
      source: node.source,
      offset: node.offset,
    };
    putEntries(node, rehearsal, path, entriesIn(node.project, path).set(BUILD_NUMBER, next));
  },
});

export const buildnumber: Task = {
  ...countUp,
  run(node, project) {
    project.set(
      BUILD_NUMBER,
      attemptAt(node, () => String(storedNumber(node.accept({ attributes: ["file"] })))),
    );
    countUp.run(node, project);
  },
};
