// Java's date patterns. Names and week rules vary with the JDK's locale data, so only those that never do are given.

import { Refusal } from "../../diagnostics/diagnostic.ts";
import { Inexact } from "./inexact.ts";
import { signedOffset, type Zone } from "./time-zone.ts";

export interface Locale {
  language: string;
  country: string | undefined;
}

// biome-ignore format: a list of words reads best in rows
const MONTHS = [
  "January", "February", "March", "April", "May", "June", "July", "August", "September", "October", "November",
  "December",
];
const DAYS = ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"];
const DAY_MS = 86_400_000;
/** Languages whose full month and day names are the same in every version of the locale data. */
const STABLE_NAMES = ["de", "fr", "es", "it", "nl", "pt", "sv", "da"];
/** Languages that may bring other digits or another calendar. */
const OTHER_DIGITS = [
  "ar",
  "fa",
  "th",
  "hi",
  "mr",
  "bn",
  "ne",
  "my",
  "as",
  "ur",
  "ps",
  "dz",
  "ks",
  "sd",
  "ckb",
  "uz",
  "pa",
];

const padded = (number: number, width: number): string => String(number).padStart(width, "0");
const dayOfYear = (date: Date): number =>
  Math.floor((date.getTime() - Date.UTC(date.getUTCFullYear(), 0, 1)) / DAY_MS) + 1;

/** The year that a week belongs to in the United States, where it starts on Sunday and the first holds January 1. */
const saturdayOf = (date: Date): Date => new Date(date.getTime() + (6 - date.getUTCDay()) * DAY_MS);

const NUMBERS: Record<string, (date: Date) => number> = {
  d: (date) => date.getUTCDate(),
  D: dayOfYear,
  F: (date) => Math.ceil(date.getUTCDate() / 7),
  u: (date) => date.getUTCDay() || 7,
  H: (date) => date.getUTCHours(),
  k: (date) => date.getUTCHours() || 24,
  K: (date) => date.getUTCHours() % 12,
  h: (date) => date.getUTCHours() % 12 || 12,
  m: (date) => date.getUTCMinutes(),
  s: (date) => date.getUTCSeconds(),
  S: (date) => date.getUTCMilliseconds(),
};

/** `date` holds the wall-clock time in its UTC fields. */
function field(run: string, date: Date, zone: Zone, locale: () => Locale): string {
  const letter = run.charAt(0);
  const width = run.length;
  const number = NUMBERS[letter]?.(date) ?? (/[ML]/.test(letter) && width < 3 ? date.getUTCMonth() + 1 : undefined);
  const year = (of: Date): string => padded(width === 2 ? of.getUTCFullYear() % 100 : of.getUTCFullYear(), width);
  if (number !== undefined) return padded(number, width);
  if (letter === "y") return year(date);
  if (letter === "Z") return signedOffset(zone.offsetMinutes, "");
  if (letter === "X" && width < 4) {
    return zone.offsetMinutes === 0
      ? "Z"
      : signedOffset(zone.offsetMinutes, width === 3 ? ":" : "").slice(0, width === 1 ? 3 : 6);
  }
  if (!/[GYMLwWEaz]/.test(letter)) {
    throw new Refusal(
      "invalid-build",
      `"${run}" has no meaning in a date pattern`,
      "Put plain text in single quotes, as in 'T'.",
    );
  }
  const { language, country = "US" } = locale();
  const isName = /[MLE]/.test(letter);
  const name = (letter === "E" ? DAYS[date.getUTCDay()] : MONTHS[date.getUTCMonth()]) as string;
  if (isName && width >= 4 && STABLE_NAMES.includes(language) && country !== "AT") {
    return new Intl.DateTimeFormat(language, {
      timeZone: "UTC",
      [letter === "E" ? "weekday" : "month"]: "long",
    }).format(date);
  }
  if (language === "en" && isName && width >= 4) return name;
  // British English shortens September differently from one JDK to the next.
  if (language === "en" && isName && (country === "US" || (/GB|UK/.test(country) && name !== "September")))
    return name.slice(0, 3);
  if (language === "en" && country === "US") {
    if (letter === "a") return date.getUTCHours() < 12 ? "AM" : "PM";
    if (letter === "G" && width < 4) return "AD";
    if (letter === "z" && width < 4) return zone.abbreviation();
    if (letter === "Y") return year(saturdayOf(date));
    if (letter === "w") return padded(Math.ceil(dayOfYear(saturdayOf(date)) / 7), width);
    if (letter === "W") return padded(Math.ceil((date.getUTCDate() + 6 - date.getUTCDay()) / 7), width);
  }
  if (letter === "z" && width < 4 && /^(UTC|GMT)/.test(zone.abbreviation()) && language === "en")
    return zone.abbreviation();
  throw new Inexact(`antenv cannot translate "${run}" in a date pattern for the locale ${language}_${country}`);
}

/** Formats as `java.text.SimpleDateFormat` does. The locale is asked for only if the pattern needs it. */
export function formatDate(pattern: string, time: number, zone: Zone, locale: () => Locale): string {
  const date = new Date(time + zone.offsetMinutes * 60_000);
  const year = date.getUTCFullYear();
  if (!(year >= 1900 && year < 10_000)) throw new Inexact("antenv formats only the years 1900 to 9999");
  return pattern.replace(
    /''|'((?:[^']|'')*)('?)|([A-Za-z])\3*/g,
    (whole, quoted?: string, closer?: string, letter?: string) => {
      if (letter) return field(whole, date, zone, locale);
      if (closer === "")
        throw new Refusal(
          "invalid-build",
          "a quote in the date pattern is never closed",
          "Close it, or write '' for a plain quote.",
        );
      return quoted?.replaceAll("''", "'") ?? "'";
    },
  );
}

export function checkDigits({ language }: Locale): void {
  if (OTHER_DIGITS.includes(language)) throw new Inexact(`antenv does not format dates in the language "${language}"`);
}
