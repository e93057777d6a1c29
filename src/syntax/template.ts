// Finds the tokens in a template. Its bytes become text in a way that gives the very same bytes back.

import { Buffer } from "node:buffer";
import type { SourceText } from "../diagnostics/diagnostic.ts";
import { asBuffer, evidentEncoding, isValid } from "./decode.ts";

/** `latin1` stands for every encoding of single bytes. */
export type Coding = "utf-8" | "utf-16le" | "utf-16be" | "latin1";

/** The delimiters before and after a name. None stands for `${name}`, with `$${` as its escape. */
export type Delimiters = readonly string[];

export interface Token {
  /** Undefined for the escape. */
  name: string | undefined;
  offset: number;
  end: number;
}

export interface Template {
  source: SourceText;
  coding: Coding;
  tokens: Token[];
}

const REFERENCE = /\$\$\{|\$\{([^}\r\n]{0,500})\}/g;
const PROPERTY_NAME = String.raw`[\p{L}_][\p{L}\p{N}_.-]{0,500}?`;
const OTHER_XML_ENCODING = /^<\?xml[^>]*encoding\s*=\s*["'](?!utf-?8)/i;

const literally = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");

export function tokensIn(text: string, [begin, end = begin]: Delimiters): Token[] {
  const shape = begin && end ? new RegExp(`${literally(begin)}(${PROPERTY_NAME})${literally(end)}`, "gu") : REFERENCE;
  return [...text.matchAll(shape)].map(({ 0: whole, 1: name, index }) => ({
    name,
    offset: index,
    end: index + whole.length,
  }));
}

function codingOf(bytes: Uint8Array): Coding {
  const evident = evidentEncoding(bytes);
  if ((evident === "utf-16le" || evident === "utf-16be") && bytes.length % 2 === 0) return evident;
  const declaresOther = OTHER_XML_ENCODING.test(asBuffer(bytes).toString("latin1", 0, 200));
  return isValid(bytes, "utf-8") && !declaresOther ? "utf-8" : "latin1";
}

export function encode(text: string, coding: Coding): Buffer {
  return coding === "utf-16be" ? Buffer.from(text, "utf-16le").swap16() : Buffer.from(text, coding);
}

export function parseTemplate(bytes: Uint8Array, path: string, delimiters: Delimiters): Template {
  const coding = codingOf(bytes);
  const text =
    coding === "utf-16be" ? Buffer.from(bytes).swap16().toString("utf-16le") : asBuffer(bytes).toString(coding);
  // The syntax says how secrets are hidden where a line is quoted.
  const syntax = /^\ufeff?\s*</.test(text.slice(0, 200)) ? "xml" : "properties";
  return { source: { path, text, syntax }, coding, tokens: tokensIn(text, delimiters) };
}

/** The text before, between and after the tokens. */
export function fixedParts({ source: { text }, tokens }: Template): string[] {
  const before = tokens.map(({ offset }, index) => text.slice(tokens[index - 1]?.end, offset));
  return [...before, text.slice(tokens.at(-1)?.end)];
}
