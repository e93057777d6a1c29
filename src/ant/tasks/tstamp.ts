import { checkDigits, formatDate, type Locale } from "../java/date-format.ts";
import { tokenize } from "../java/strings.ts";
import { zoneAt } from "../java/time-zone.ts";
import type { ExpandedElement } from "../project/expanded-element.ts";
import type { Project } from "../project/project.ts";
import { withDot } from "../project/property-files.ts";
import type { Task } from "../project/task.ts";
import { attempt, attemptAt, known, Unknown } from "../properties/unknown.ts";

const STANDARD = { DSTAMP: "yyyyMMdd", TSTAMP: "HHmm", TODAY: "MMMM d yyyy" };
const UNITS = ["millisecond", "second", "minute", "hour", "day", "week", "month", "year"] as const;
const FIXED_UNITS: Record<string, number> = { millisecond: 1, second: 1000, minute: 60_000, hour: 3_600_000 };
const US: Locale = { language: "en", country: "US" };

/** The time that the user pinned. Like Ant, this passes by a value that it cannot read. */
function pinnedTime(project: Project): number | undefined {
  const seconds = (text: string | undefined): number | undefined =>
    /^[-+]?\d+$/.test(text ?? "") ? Number(text) * 1000 : undefined;
  const epoch = seconds(project.request.env.SOURCE_DATE_EPOCH);
  if (epoch !== undefined) return epoch;
  const iso = project.get("ant.tstamp.now.iso") ?? "";
  const parsed = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[-+]\d\d:\d\d)$/.test(iso) ? Date.parse(iso) : Number.NaN;
  return Number.isNaN(parsed) ? seconds(project.get("ant.tstamp.now")) : parsed;
}

/** Days and longer units move the wall clock of this machine's zone, whatever zone the result is shown in. */
function shifted(time: number, format: ExpandedElement): number {
  const offset = format.integer("offset", 0);
  const unit = format.choice("unit", UNITS) ?? "day";
  const fixed = FIXED_UNITS[unit];
  if (fixed || offset === 0) return time + offset * (fixed ?? 0);
  const date = new Date(time);
  if (unit === "day" || unit === "week") return date.setDate(date.getDate() + offset * (unit === "week" ? 7 : 1));
  const month = date.getMonth() + offset * (unit === "year" ? 12 : 1);
  return date.setMonth(month, Math.min(date.getDate(), new Date(date.getFullYear(), month + 1, 0).getDate()));
}

/** The zone of a stamp that names none. Undefined stands for this machine's. */
function defaultZone({ request, builtIns }: Project): string | undefined {
  return /^[-+]?\d+$/.test(request.env.SOURCE_DATE_EPOCH ?? "") ? "UTC" : builtIns.overrides.get("user.timezone");
}

function custom(format: ExpandedElement, now: number, project: Project): string {
  format.accept({ attributes: ["property", "pattern", "timezone", "offset", "unit", "locale"] });
  const [language, country] = tokenize(format.get("locale") ?? "", " \t\n\r\f,");
  const named =
    language === undefined ? undefined : { language: language.toLowerCase(), country: country?.toUpperCase() };
  const locale = named ?? attempt(() => project.builtIns.language("LC_CTYPE"));
  if (!(locale instanceof Unknown)) checkDigits(locale);
  const time = shifted(now, format);
  return formatDate(
    format.need("pattern"),
    time,
    zoneAt(time, format.get("timezone") ?? defaultZone(project), project.request.env.TZ),
    () => known(locale),
  );
}

export const tstamp: Task = {
  attributes: ["prefix"],
  children: ["format"],
  sets: (node) =>
    [...node.named("format").map((format) => format.get("property")), ...Object.keys(STANDARD)].map(
      (name) => name && withDot(node.get("prefix")) + name,
    ),
  run(node, project) {
    const prefix = withDot(node.get("prefix"));
    project.consultHost();
    const pinned = pinnedTime(project);
    const now = pinned ?? project.clock.now;
    const set = (name: string, place: ExpandedElement, compute: () => string): void => {
      project.step = { ...project.step, place, volatile: pinned === undefined };
      project.set(prefix + name, attemptAt(place, compute));
    };
    for (const format of node.children) set(format.need("property"), format, () => custom(format, now, project));
    for (const [name, pattern] of Object.entries(STANDARD))
      set(name, node, () => formatDate(pattern, now, zoneAt(now, defaultZone(project), undefined), () => US));
  },
};
