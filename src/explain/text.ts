import type { Resolution } from "../ant/project/resolution.ts";
import type { Write } from "../ant/properties/write.ts";
import { asWord } from "../common/shell-words.ts";
import { printable } from "../diagnostics/printable.ts";
import { type View, where } from "../diagnostics/problem.ts";
import { chainRows } from "./chain-tree.ts";
import { asText, columns } from "./columns.ts";
import type { Explainer, Explanation, WriteSummary } from "./explanation.ts";
import type { UseSummary } from "./used-by.ts";

const shown = (value: string | null | undefined): string => (value === "" ? "(empty)" : (value ?? "(unknown)"));
const origin = (write: Partial<WriteSummary>): string => where(write) || (write.by ?? "");

function writeRow(label: string, write: Write, explainer: Explainer): string[] {
  const summary = explainer.summary(write);
  const { excerpt, via, value, by } = summary;
  // The step that loads the environment shows nothing of the value.
  const isFromHost = write.step.kind === "environment" || write.step.kind === "runtime";
  if (excerpt === undefined) return [label, by, shown(value)];
  if (isFromHost) return [label, where(summary), `${shown(value)}   (from ${by})`];
  return [label, where(summary), excerpt.replaceAll("\t", " ") + (via ? `   (from ${where(via)})` : "")];
}

function advice({ name, step }: Write, { winner, others, unknown }: Explanation): string[] {
  if (unknown) return [unknown.remedy];
  if (!others.some(({ outcome }) => outcome === "ignored")) return [];
  if (step.kind === "command-line") return [`${winner.by} wins over every write in the build.`];
  if (step.kind === "built-in") return [`The name is built in, so only -D${asWord(name)}=… can change it.`];
  return [
    `The first write wins. To override it, set it before ${where(winner.via ?? winner) || "that"}, or pass -D${asWord(name)}=….`,
  ];
}

const USE_LABELS = { reference: "used by", test: "tested by", name: "named in" };
const MOST_USES = 12;

function useRow({ how, by, property, target, macro, ...location }: UseSummary): string[] {
  const scope = (macro && ` in the macro ${macro}`) || (target && by !== "<target>" ? ` in the target ${target}` : "");
  return [
    USE_LABELS[how],
    where(location),
    `${property ?? by ?? "a template"}${by === "<target>" ? ` ${target}` : scope}`,
  ];
}

function useRows(uses: UseSummary[], showsAll: boolean): string[][] {
  if (showsAll || uses.length <= MOST_USES) return uses.map(useRow);
  return [
    ...uses.slice(0, MOST_USES).map(useRow),
    ["", "", `and ${uses.length - MOST_USES} more; --verbose lists all`],
  ];
}

export function explanationText(write: Write, explainer: Explainer, showsAll: boolean): string {
  const { name } = write;
  const explanation = explainer.explain(write);
  const { value, unknown, winner, references } = explanation;
  const through =
    unknown?.origin !== undefined && unknown.origin !== name ? `it depends on "${unknown.origin}", and ` : "";
  const rows = [
    writeRow("set", write, explainer),
    ...(winner.rehearsed
      ? [["after", where(winner.rehearsed), `${winner.rehearsed.by} has changed the file that it reads`]]
      : []),
    ...explainer.rivals(write).map(([fate, other]) => writeRow(fate, other, explainer)),
    ...references.map((used) => [
      "uses",
      origin(used),
      used.set ? `${used.name} = ${shown(used.value)}` : `${used.name}, which was not set at that point`,
    ]),
    ...(unknown ? [["because", where(unknown), through + unknown.reason]] : []),
    ...useRows(explanation.usedBy, showsAll),
  ];
  return asText([
    printable(unknown ? `${name} is unknown` : `${name} = ${shown(value)}`),
    ...columns(rows),
    ...advice(write, explanation).map((line) => `  ${printable(line)}`),
  ]);
}

/** The chain of sources, then one line for each property. */
export function overviewText(
  resolution: Resolution,
  writes: Write[],
  explainer: Explainer,
  view: View,
  isForTerminal: boolean,
): string {
  const properties = writes.map((write) => {
    const winner = explainer.summary(write);
    const ignored = explainer
      .rivals(write)
      .flatMap(([fate, other]) => (fate === "ignored" ? origin(explainer.summary(other)) : []));
    const losers = ignored.length > 0 ? `   (ignored: ${ignored.join(", ")})` : "";
    // Three columns leave a terminal no room for the value.
    if (isForTerminal) return [`${write.name} = ${shown(winner.value)}`, origin(winner) + losers];
    return [write.name, origin(winner), shown(winner.value) + losers];
  });
  const sources = columns(chainRows(resolution, view));
  return asText(["Sources, by who loads them:", ...sources, "", "Properties:", ...columns(properties)]);
}
