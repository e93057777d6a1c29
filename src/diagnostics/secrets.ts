export const MASK = "********";

const SECRET_PART =
  /passw(or)?d|passphrase|secret|credential|(store|key)pass|(api|access|private|signing|license)[-_.]?key/i;
const SECRET_WORD =
  /(^|[^a-z])(pass|pwd?|(auth|api|access)?token|authorization)([^a-z]|$)|(^|[^a-z])(auth|(ssh|encryption|master|app)[-_.]key)$/;
// "host:8080/a@b" has no password. Over HTTP, a user alone is usually a token.
const URL_PASSWORD = /(\b[a-z][a-z0-9+.-]{0,30}:\/\/[^\s/@:"']*:)(?!\d+[/?])[^\s"']+@/gi;
const URL_TOKEN = /(\bhttps?:\/\/)[^\s/@:"']+@/gi;
const URL_PARAMETER = /([?&;][\w.-]{0,40}(?:pass|pwd|secret|token|key|sig)[\w.-]{0,40}=)(?!\$\{)[^\s&;"']+/gi;

export function looksSecret(name: string): boolean {
  if (SECRET_PART.test(name)) return true;
  // PWD and OLDPWD in the environment are folders.
  return !name.endsWith(".PWD") && SECRET_WORD.test(name.replace(/([a-z])([A-Z])/g, "$1.$2").toLowerCase());
}

/** A URL as it may be shown: no credentials and no query. */
export function displayUrl(url: string): string {
  const [, scheme = "", rest = url] = /^([a-z][a-z0-9+.-]*:\/\/)(.*)/is.exec(url) ?? [];
  const authority = rest.split(/[/?#]/, 1)[0] as string;
  // If what follows the user is no host and port, the password holds a / or ? and runs on to the last @.
  const isWhole = /^(.*@)?(\[.*\]|[^:]*)(:\d+)?$/s.test(authority);
  return scheme + rest.slice((isWhole ? authority : rest).lastIndexOf("@") + 1).replace(/\?.*/s, "?…");
}

/** Masks the passwords and tokens of the URLs in a text. */
export function maskUrls(text: string): string {
  return text.replace(URL_PASSWORD, `$1${MASK}@`).replace(URL_TOKEN, `$1${MASK}@`).replace(URL_PARAMETER, `$1${MASK}`);
}

/** Narrower than what is masked: whether a URL in the text surely holds a password. */
export const hasUrlPassword = (text: string): boolean =>
  text.search(URL_PASSWORD) >= 0 || /[?&;](password|secret|token)=[^\s&;$]/i.test(text);
