// Secrets are hidden in two ways: by value wherever their text turns up, and by shape in quoted source lines.

import type { Place } from "./diagnostic.ts";
import { excerptRange, type IsSecretName, maskedExcerpt, maskSettings } from "./excerpts.ts";
import { SecretFinder } from "./secret-finder.ts";
import { MASK, maskUrls } from "./secrets.ts";

export interface Secrets {
  isSecretName: IsSecretName;
  /** Called only if something is shown. */
  values(): Iterable<string>;
}

/** The ways in which a message quotes a piece of a file: "name", <tag>, ${name}, &entity; and -Dname. */
const QUOTED_PIECE =
  /(?<=")[^"]+(?=")|(?<=<\/?)[^<>\s/]+(?=>)|(?<=\$\{)[^}]+(?=\})|(?<=&)[^\s;]+(?=;)|(?<=-D)[^=]+(?==)/g;
const TAGS_OF_ANT = ["project", "target", "property", "properties", "entry"];

/** Hides secrets in whatever is shown to people. */
export class Masker {
  /** For `--show-secrets`. */
  static readonly NONE: Masker = new Masker(undefined);

  readonly #secrets: Secrets | undefined;
  #finder: SecretFinder | undefined;

  constructor(secrets: Secrets | undefined) {
    this.#secrets = secrets;
  }

  value(text: string, isSecret: boolean): string {
    if (!this.#secrets) return text;
    if (isSecret) return MASK;
    const mayBeFile = /\n|^[\w.][\w.-]*=|^[<{]/.test(text);
    const masked = mayBeFile ? maskSettings(text, this.#secrets.isSecretName) : text;
    // A whole file may repeat a secret under any name. To mask a plain value that equals one would give it away.
    return text.includes("\n") ? this.text(masked) : maskUrls(masked);
  }

  text(text: string, isOwnSentence = false): string {
    if (!this.#secrets) return text;
    this.#finder ??= new SecretFinder(this.#secrets.values());
    return maskUrls(this.#finder.mask(text, isOwnSentence));
  }

  /** The source line at `place`. `isBroken` says that the file does not parse there. */
  excerpt(place: Place, isBroken = false): string {
    if (!this.#secrets) return place.source.text.slice(...excerptRange(place));
    return this.text(maskedExcerpt(place, this.#secrets.isSecretName, isBroken));
  }

  /**
   * A message may quote part of a secret, as when the end of `ab&cd;` is taken for an entity. The function that this
   * gives masks each quoted piece that the lines at these places hold, and that their excerpts hide.
   */
  quoteMasker(places: (Place | undefined)[], isBroken: boolean): (message: string) => string {
    const lines = places.flatMap((place) => {
      if (!place || !this.#secrets || place.source.syntax === "snapshot") return [];
      const written = place.source.text.slice(...excerptRange(place));
      const shown = maskUrls(maskedExcerpt(place, this.#secrets.isSecretName, isBroken));
      return shown === written ? [] : { written, shown };
    });
    const isHidden = (piece: string): boolean =>
      /\w/.test(piece) &&
      !TAGS_OF_ANT.includes(piece) &&
      lines.some(({ written, shown }) => written.includes(piece) && !shown.includes(piece));
    return (message) => message.replace(QUOTED_PIECE, (piece) => (isHidden(piece) ? MASK : piece));
  }
}
