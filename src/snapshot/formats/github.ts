import { type Format, fitsEnvironment } from "./format.ts";

/** For `$GITHUB_ENV`, which has no comments and no quoting. */
export const github: Format = {
  variables: true,
  comment: undefined,
  entry(key, value) {
    if (!fitsEnvironment(value)) return undefined;
    if (!/[\r\n]/.test(value)) return `${key}=${value}`;
    let delimiter = "ANTENV_EOF";
    for (let count = 1; value.includes(delimiter); count *= 2) delimiter = `ANTENV_EOF${"_".repeat(count)}`;
    return `${key}<<${delimiter}\n${value}\n${delimiter}`;
  },
  read(text) {
    const entries = text.matchAll(/(?<![^\n])(\w+)(?:=([^\n]*)|<<(\w+)\n([\s\S]*?)\n\3\n)/g);
    return new Map([...entries].map(([, key, line, , block]) => [key as string, (line ?? block) as string]));
  },
};
