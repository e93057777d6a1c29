import { latin1 } from "../syntax/decode.ts";
import { Strip } from "./strip.ts";

const UNDERSCORE = 95;

const isDigit = (code: number): boolean => code >= 48 && code <= 57;
const isUpper = (code: number): boolean => code >= 65 && code <= 90;
const isLower = (code: number): boolean => code >= 97 && code <= 122;

/**
 * The variable for each property, by the rule of MicroProfile Config: ASCII letters become upper case, digits stay,
 * and every other character becomes `_`. A leading digit gets a `_` before it. The prefix and the `chosen` variables,
 * which are those of the first properties, are ASCII and stay as they are.
 */
export function variableNames(names: readonly string[], prefix = "", chosen: readonly string[] = []): Strip {
  let room = chosen.join("").length;
  for (const name of names) room += prefix.length + name.length + 2;
  const bytes = new Uint8Array(room);
  let length = 0;
  for (let position = 0; position < names.length; position++) {
    const isChosen = position < chosen.length;
    const given = isChosen ? (chosen[position] as string) : prefix;
    const name = isChosen ? "" : (names[position] as string);
    for (let at = 0; at < given.length; at++) bytes[length++] = given.charCodeAt(at);
    if (isDigit(name.charCodeAt(0))) bytes[length++] = UNDERSCORE;
    for (let at = 0; at < name.length; at++) {
      const code = name.charCodeAt(at);
      bytes[length++] = isLower(code) ? code - 32 : isUpper(code) || isDigit(code) ? code : UNDERSCORE;
      // A surrogate pair is one character.
      if (code >= 0xd800 && (name.codePointAt(at) as number) > 0xffff) at++;
    }
    bytes[length++] = 0;
  }
  return new Strip(latin1(bytes.subarray(0, length)), names.length);
}
