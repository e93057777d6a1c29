/** One word for sh, zsh and fish alike, as long as it has no backslash before a quote, which only fish reads differently. */
export const quoted = (text: string): string => `'${text.replaceAll("'", `'"'"'`)}'`;

/** Quoted only if a shell needs that, for advice that is to be typed. */
export const asWord = (text: string): string => (/^[\w./:=@%+,-]+$/.test(text) ? text : quoted(text));
