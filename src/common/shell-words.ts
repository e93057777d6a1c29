/** One word for sh, zsh and fish alike, as long as it has no backslash before a quote, which only fish reads differently. */
export const quoted = (text: string): string => `'${text.replaceAll("'", `'"'"'`)}'`;
