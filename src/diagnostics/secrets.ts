export const MASK = "********";

const SECRET_PART =
  /passw(or)?d|passphrase|secret|credential|(store|key)pass|(api|access|private|signing|license)[-_.]?key/i;
const SECRET_WORD =
  /(^|[^a-z])(pass|pwd?|(auth|api|access)?token|authorization)([^a-z]|$)|(^|[^a-z])(auth|(ssh|encryption|master|app)[-_.]key)$/;
// "host:8080/a@b" has no password. Over HTTP, a user alone is usually a token.
const URL_PASSWORD = /(\b[a-z][a-z0-9+.-]{0,30}:\/\/[^\s/@:"']*:)(?!\d+(?:[/?]|["'][\s/>,]))\S{1,500}@/gi;
const URL_TOKEN = /(\bhttps?:\/\/)[^\s/@:"']+@/gi;
// A password may hold & or a quote, so it runs to the next parameter, or to the quote that ends the whole URL.
const URL_PARAMETER =
  /([?&;][\w.-]{0,40}(?:pass|pwd|secret|token|key|sig)[\w.-]{0,40}=)(?!\$\{)\S+?(?=[&;](?:amp;)?[\w.-]+=|["'](?:\/?>|,?\s|,?$)|\s|$)/gi;
const ORACLE_URL_PASSWORD = /(\bjdbc\\?:oracle\\?:\w+\\?:[^\s/@]+\/)\S{1,500}@/gi;
// As sqlplus takes it: scott/tiger@db. A version or a branch after the @ shows a package's name instead.
const ORACLE_LOGIN =
  /((?<![^\s"'=>])[a-z][\w$#]{0,40}\/)[^\s/]{1,500}@(?!(?:v?\d+(?:\.\d+){0,2}|main|master|latest|sha256)(?![\w.]))/gi;

export function looksSecret(name: string): boolean {
  return SECRET_PART.test(name) || SECRET_WORD.test(name.replace(/([a-z])([A-Z])/g, "$1.$2").toLowerCase());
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
  const logins = text.includes("@") ? [URL_PASSWORD, URL_TOKEN, ORACLE_URL_PASSWORD, ORACLE_LOGIN] : [];
  return logins
    .reduce((masked, login) => masked.replace(login, `$1${MASK}@`), text)
    .replace(URL_PARAMETER, `$1${MASK}`);
}

/** Narrower than what is masked: whether a URL in the text surely holds a password. */
export function hasUrlPassword(text: string): boolean {
  const hasLogin = [URL_PASSWORD, ORACLE_URL_PASSWORD].some((login) => text.search(login) >= 0);
  return hasLogin || /[?&;](password|secret|token)=[^\s&;$]/i.test(text);
}
