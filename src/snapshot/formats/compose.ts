import { assignments, backslashed, DOUBLE_QUOTED, unbackslashed } from "./format.ts";

export const compose = assignments((value) => `"${backslashed(value, /[\\"$\n\r]/g)}"`, DOUBLE_QUOTED, unbackslashed);
