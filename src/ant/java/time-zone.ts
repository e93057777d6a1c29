import { Inexact } from "./inexact.ts";

export interface Zone {
  offsetMinutes: number;
  /** The short English name, such as CEST. */
  abbreviation(): string;
}

const OLD_IDS: Record<string, string> = {
  PST: "America/Los_Angeles",
  CST: "America/Chicago",
  JST: "Asia/Tokyo",
  IST: "Asia/Kolkata",
};
/** Names that are the same in every JDK: those that one of these locales knows, at the offset it has here. */
const ABBREVIATIONS: [zones: RegExp, locale: string, names: RegExp][] = [
  [/^(America|US)\/|^[ECMP]ST\d/, "en-US", /^[ECMP][SD]T$/],
  [/^Europe\/|^[CE]ET$/, "en-GB", /^(GMT|BST|[CEW]ES?T)$/],
];

export function signedOffset(minutes: number, colon: string): string {
  const two = (part: number): string => String(Math.floor(part)).padStart(2, "0");
  return `${minutes < 0 ? "-" : "+"}${two(Math.abs(minutes) / 60)}${colon}${two(Math.abs(minutes) % 60)}`;
}

function zoneName(id: string, locale: string, style: "short" | "longOffset", time: number): string {
  const parts = new Intl.DateTimeFormat(locale, { timeZone: id, timeZoneName: style }).formatToParts(time);
  return parts.find(({ type }) => type === "timeZoneName")?.value ?? "";
}

function abbreviation(id: string, time: number): string {
  if (/^(Etc\/)?(UTC|GMT)$/.test(id)) return id.slice(-3);
  if (id === "Asia/Tokyo") return "JST";
  const [, locale, names] = ABBREVIATIONS.find(([zones]) => zones.test(id)) ?? [];
  const name = locale && id !== "Europe/Dublin" ? zoneName(id, locale, "short", time) : "";
  if (!names?.test(name)) throw new Inexact(`antenv does not know Java's name for the time zone ${id}`);
  return name;
}

function offsetIn(text: string): number | undefined {
  const [, sign, hours, minutes = "0"] = /^GMT([+-])(\d\d?)(?::?(\d\d))?$/.exec(text) ?? [];
  return sign && Number(hours) < 24 && Number(minutes) < 60
    ? Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes))
    : undefined;
}

function isZoneId(id: string): boolean {
  try {
    // Java's identifiers are case-sensitive, and it falls back on GMT without a word.
    const canonical = new Intl.DateTimeFormat("en-US", { timeZone: id }).resolvedOptions().timeZone;
    return (
      /^([A-Z][\w-]*(\/[A-Z][\w+-]*)+|[CEW]ET|[EMH]ST|[ECMP]ST\d[ECMP]DT)$/.test(id) &&
      (canonical === id || canonical.toLowerCase() !== id.toLowerCase())
    );
  } catch {
    return false;
  }
}

/** A Java time zone at one moment. Without an id it is this process's own. `Intl` is slow to load, so it is a last resort. */
export function zoneAt(time: number, named: string | undefined, environmentZone: string | undefined): Zone {
  if (named === undefined) {
    const id = (): string => environmentZone?.replace(/^:/, "") || new Intl.DateTimeFormat().resolvedOptions().timeZone;
    return { offsetMinutes: -new Date(time).getTimezoneOffset(), abbreviation: () => abbreviation(id(), time) };
  }
  const id = (Object.hasOwn(OLD_IDS, named) && OLD_IDS[named]) || named;
  const fixed = offsetIn(id);
  if (fixed !== undefined) return { offsetMinutes: fixed, abbreviation: () => `GMT${signedOffset(fixed, ":")}` };
  const isUniversal = id === "UTC" || id === "GMT";
  if (!isUniversal && !isZoneId(id)) throw new Inexact(`antenv does not know the time zone "${id}"`);
  const offsetMinutes = isUniversal ? 0 : (offsetIn(zoneName(id, "en-US", "longOffset", time)) ?? 0);
  return { offsetMinutes, abbreviation: () => abbreviation(id, time) };
}
