import { groupBy, type NonEmpty } from "../common/collections.ts";
import { type Diagnostic, describeBuild, listed, plural } from "./diagnostic.ts";
import { printable, printableJson } from "./printable.ts";
import { type Problem, toProblem, type View, where } from "./problem.ts";

/** A value that is missing from an output must be named; other findings can wait for --verbose. */
const LEAVES_VALUE_OUT = ["uncarried-value", "reserved-name", "name-collision", "unknown-value"];

const heading = ({ severity, rule }: Problem, color: boolean): string =>
  color ? `\x1b[1;${severity === "error" ? 31 : 33}m${severity}[${rule}]\x1b[0m:` : `${severity}[${rule}]:`;

/** The message, with "(in module web, profile dev, and 5 more builds)", unless there is only the one build. */
function withBuilds(problem: Problem): string {
  const { message, alsoIn = [] } = problem;
  const first = describeBuild(problem);
  const more = alsoIn.length === 0 ? "" : `, and ${plural(alsoIn.length, "more build")}`;
  return first === "" ? message : `${message} (in ${first}${more})`;
}

/** Remedies that differ only in their module's name are one piece of advice. */
function remedyShape({ remedy, builds }: Diagnostic): string {
  const name = builds?.[0]?.module?.split("/").at(-1) ?? "";
  return name.length < 2 ? remedy : remedy.replaceAll(`/${name}/`, "/*/").replaceAll(`/${name}.`, "/*.");
}

/** The first of like findings, with the builds of them all, and with each remedy that only another one has. */
export function combined(group: NonEmpty<Diagnostic>): Diagnostic {
  const [first] = group;
  if (group.length === 1) return first;
  const builds = new Map(group.flatMap((each) => each.builds ?? []).map((build) => [describeBuild(build), build]));
  const remedies = [...groupBy(group, remedyShape).values()].filter(([each]) => each !== first);
  const notes = remedies.map(([{ remedy, property, builds }, ...alike]) => {
    const build = builds?.[0];
    const likewise = alike.some((each) => each.remedy !== remedy) ? `, and likewise ${alike.length} more` : "";
    const isOtherBuild = build && describeBuild(build) !== describeBuild(first.builds?.[0] ?? {});
    return {
      text: `For ${isOtherBuild ? describeBuild(build) : `"${property ?? first.property}"`}${likewise}: ${remedy}`,
    };
  });
  return { ...first, builds: [...builds.values()], notes: [...(first.notes ?? []), ...notes] };
}

/** One finding for each cause. It names the other properties that the cause reaches. */
export function foldByCause(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const groups = groupBy(diagnostics, (each) =>
    each.cause === undefined ? each : `${each.severity} ${each.rule} ${each.cause}`,
  );
  return [...groups.values()].map((group) => {
    const first = combined(group);
    const names = new Set(group.flatMap(({ property }) => (property === first.property ? [] : (property ?? []))));
    if (names.size === 0) return first;
    return { ...first, notes: [...(first.notes ?? []), { text: `The same goes for ${listed([...names], 40)}.` }] };
  });
}

/** The full form: cause, place, the second places, remedy. */
export function problemText(problem: Problem, color = false): string {
  const rows = [
    ...(problem.file === undefined ? [] : [[where(problem), problem.excerpt?.replaceAll("\t", " ") ?? ""]]),
    ...problem.notes.map((note) => [where(note), note.message]),
  ] as [string, string][];
  const width = Math.max(0, ...rows.map(([place]) => place.length));
  const lines = [...rows.map(([place, text]) => (place ? `${place.padEnd(width)}   ${text}` : text)), problem.remedy];
  return [
    `${heading(problem, color)} ${printable(withBuilds(problem))}`,
    ...lines.map((line) => `  ${printable(line)}`),
  ].join("\n");
}

/** One line for each kind of warning: the first of its kind, then the names of the others. A terminal gets the remedy apart. */
export function summaryLines(
  warnings: readonly Diagnostic[],
  view: View,
  color: boolean,
  isForTerminal: boolean,
): string[] {
  return [...groupBy(warnings, ({ rule }) => rule).values()].map(([first, ...others]) => {
    const problem = toProblem(foldByCause([first, ...others])[0] ?? first, view);
    const names = [...new Set(others.flatMap(({ property }) => property ?? []))].filter(
      (name) => name !== problem.property,
    );
    const most = LEAVES_VALUE_OUT.includes(problem.rule) ? 40 : 3;
    const more =
      others.length === 0 ? "" : ` (${others.length} more${names.length > 0 ? `: ${listed(names, most)}` : ""})`;
    const place = problem.file === undefined ? "" : `${where(problem)}: `;
    const [finding, remedy] = [printable(place + withBuilds(problem)), printable(problem.remedy)];
    const text = isForTerminal
      ? `${finding}${printable(more)}\n  ${remedy}`
      : `${finding}. ${remedy}${printable(more)}`;
    return `${heading(problem, color)} ${text}`;
  });
}

function annotation(problem: Problem): string {
  const data = (text: string): string => printable(text.replace(/[%\r\n]/g, encodeURIComponent));
  const field = (text: string): string => data(text).replace(/[:,]/g, encodeURIComponent);
  const place =
    problem.file === undefined ? "" : `file=${field(problem.file)},line=${problem.line},col=${problem.column},`;
  const notes = problem.notes.map((note) => `${where(note)} ${note.message}`.trim());
  const body = [withBuilds(problem), ...notes, problem.remedy].join("\n");
  return `::${problem.severity} ${place}title=${field(`antenv ${problem.rule}`)}::${data(body)}`;
}

/** The forms for programs. */
export const REPORTERS = {
  json: (problems: Problem[]): string => `${printableJson(problems, 2)}\n`,
  github: (problems: Problem[]): string => problems.map((problem) => `${annotation(problem)}\n`).join(""),
};
