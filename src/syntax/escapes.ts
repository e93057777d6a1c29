// How a value stays text inside a template.

export interface Escape {
  /** The output names that get it by default. */
  extensions?: RegExp;
  /** Undefined if the value cannot stand in such a file. */
  apply(value: string): string | undefined;
  /** Spells out a character that the template's encoding lacks. */
  spell?(character: string): string;
}

const XML_ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };
const NOT_IN_XML = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;

const numbered = (character: string): string => `&#${character.codePointAt(0)};`;
const inHex = (character: string): string =>
  character.replace(/./gs, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);

export const ESCAPES = {
  xml: {
    extensions: /\.(xml|xsd|xslt?|wsdl|svg|plist|pom|x?html?)$/i,
    // In an attribute, a parser turns tabs and line ends into spaces.
    apply: (value) =>
      NOT_IN_XML.test(value)
        ? undefined
        : value.replace(/[&<>"'\t\n\r]/g, (sign) => XML_ENTITIES[sign] ?? numbered(sign)),
    spell: numbered,
  },
  json: {
    extensions: /\.(json[c5]?|[cm]?[jt]s|[jt]sx)$/i,
    apply: (value) =>
      JSON.stringify(value)
        .slice(1, -1)
        .replace(/[\u2028\u2029]/g, inHex),
    spell: inHex,
  },
  properties: {
    extensions: /\.properties$/i,
    apply: (value) => value.replace(/\\|^[ =:#!]/g, "\\$&").replace(/[^ -~]/g, inHex),
  },
  none: { apply: (value) => value },
} satisfies Record<string, Escape>;

export type EscapeName = keyof typeof ESCAPES;

/** Where nothing says how the file quotes, a line break could add a directive of its own. */
const PLAIN: Escape = { apply: (value) => (/[\p{Cc}\u2028\u2029]/u.test(value) ? undefined : value) };

/** `name` is the output's, or the template's if that goes to no file. */
export function escapeFor(chosen: EscapeName | undefined, name: string): Escape {
  const escapes: Escape[] = Object.values(ESCAPES);
  return chosen ? ESCAPES[chosen] : (escapes.find(({ extensions }) => extensions?.test(name)) ?? PLAIN);
}
