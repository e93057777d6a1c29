export const MASK = "********";

const SECRET_PART =
  /passw(or)?d|passphrase|secret|credential|(store|key)pass|(api|access|private|signing|license)[-_.]?key/i;
const SECRET_WORD =
  /(^|[^a-z])(pass|pwd?|(auth|api|access)?token|authorization)([^a-z]|$)|(^|[^a-z])(auth|(ssh|encryption|master|app)[-_.]key)$/;
const URL_PASSWORD = /(\b[a-z][a-z0-9+.-]{0,30}:\/\/)(?:([^\s/@:"']*:)[^\s/"']*|[^\s/@:"']{16,})@/gi;
const URL_PARAMETER = /([?&;][\w.-]{0,40}(?:pass|pwd|secret|token|key|sig)[\w.-]{0,40}=)(?!\$\{)[^\s&;"']+/gi;

export function looksSecret(name: string): boolean {
  if (SECRET_PART.test(name)) return true;
  // PWD and OLDPWD in the environment are folders.
  return !name.endsWith(".PWD") && SECRET_WORD.test(name.replace(/([a-z])([A-Z])/g, "$1.$2").toLowerCase());
}

/** A URL as it may be shown: no credentials and no query. */
export function displayUrl(url: string): string {
  return url
    .replace(/^([a-z][a-z0-9+.-]*:\/\/)[^?]*@(?=[^/@]*(\/|\?|$))/i, (whole, scheme) =>
      /^[^/]*\/\/[^/:]*(:\d+)?\//.test(whole) ? whole : scheme,
    )
    .replace(/\?.*/s, "?…");
}

/** Masks the passwords and tokens of the URLs in a text. */
export function maskUrls(text: string): string {
  return text.replace(URL_PASSWORD, `$1$2${MASK}@`).replace(URL_PARAMETER, `$1${MASK}`);
}
