import { Cursor, NAME } from "./cursor.ts";
import { characterFor, type Entities } from "./entities.ts";

const LITERAL = `"[^"]*"|'[^']*'`;
const EXTERNAL = `(?:SYSTEM|PUBLIC\\s+(${LITERAL}))\\s+(${LITERAL})`;
const DOCTYPE = new RegExp(`<!DOCTYPE\\s+${NAME}(?:\\s+${EXTERNAL})?\\s*`, "y");
const ENTITY = new RegExp(
  `<!ENTITY\\s+(%\\s+)?(${NAME})\\s+(?:(${LITERAL})|${EXTERNAL}(?:\\s+NDATA\\s+${NAME})?)\\s*>`,
  "y",
);
const OTHER = new RegExp(`<!(ELEMENT|ATTLIST|NOTATION)\\s+([^\\s>]+)(?=[\\s>])((?:[^"'>]|${LITERAL})*)>`, "y");
const DEFAULT = new RegExp(`(?<!\\S)(${NAME})\\s+(?:\\([^)]*\\)|[A-Z]+|%${NAME};)\\s+(?:#FIXED\\s+)?(${LITERAL})`, "g");
const PARAMETER = new RegExp(`%(${NAME});`, "y");
const IN_VALUE = new RegExp(`&(#[0-9]+|#x[0-9a-fA-F]+);|(%${NAME});`, "g");

export interface Doctype {
  systemId: string | undefined;
  /** Default attribute values, by element and attribute. */
  defaults: Map<string, Map<string, string>>;
}

const unquoted = (literal: string): string => literal.slice(1, -1);

function declareEntity(
  [, percent, name, literal, publicId, systemId]: RegExpExecArray,
  cursor: Cursor,
  entities: Entities,
): void {
  const key = `${percent ? "%" : ""}${name}`;
  if (literal === undefined) {
    entities.declare(key, {
      systemId: unquoted(systemId as string),
      publicId: publicId && unquoted(publicId),
      base: cursor.source.path,
    });
    return;
  }
  const text = unquoted(literal).replace(IN_VALUE, (_, character, parameter) =>
    character ? (characterFor(character, cursor) as string) : entities.expand(parameter, cursor, (inner) => inner.text),
  );
  entities.declare(key, { text });
}

function declareDefaults(element: string, body: string, cursor: Cursor, entities: Entities, doctype: Doctype): void {
  for (const [, name = "", literal = ""] of body.matchAll(DEFAULT)) {
    const defaults = doctype.defaults.get(element) ?? new Map<string, string>();
    const inner = new Cursor(cursor.source, unquoted(literal), cursor.place().offset);
    if (!defaults.has(name)) defaults.set(name, entities.attributeValue(inner, inner.text.length));
    doctype.defaults.set(element, defaults);
  }
}

function readDeclarations(cursor: Cursor, entities: Entities, doctype: Doctype): void {
  for (cursor.skipSpaceAndAsides(); !cursor.atEnd && !cursor.sees("]"); cursor.skipSpaceAndAsides()) {
    const found = cursor.match(ENTITY) ?? cursor.match(PARAMETER) ?? cursor.match(OTHER);
    if (!found)
      cursor.fail(
        "this declaration in the DOCTYPE is malformed",
        'Write <!ENTITY name "text"> or <!ENTITY name SYSTEM "file">.',
      );
    if (found[0].startsWith("<!ENTITY")) declareEntity(found, cursor, entities);
    else if (found[0].startsWith("%"))
      entities.expand(`%${found[1]}`, cursor, (inner) => readDeclarations(inner, entities, doctype));
    else if (found[1] === "ATTLIST") declareDefaults(found[2] as string, found[3] as string, cursor, entities, doctype);
  }
}

/** Reads the DOCTYPE, if one is next, with its internal subset and a local external one. */
export function readDoctype(cursor: Cursor, entities: Entities): Doctype {
  const doctype: Doctype = { systemId: undefined, defaults: new Map() };
  if (!cursor.sees("<!DOCTYPE")) return doctype;
  const malformed = (): never => cursor.fail("the DOCTYPE is malformed", "Write <!DOCTYPE project [ declarations ]>.");
  const [, publicId, systemId] = cursor.match(DOCTYPE) ?? malformed();
  if (cursor.take("[")) {
    readDeclarations(cursor, entities, doctype);
    if (!cursor.match(/\]\s*/y)) malformed();
  }
  if (!cursor.sees(">")) malformed();
  if (systemId) {
    doctype.systemId = unquoted(systemId);
    const subset = entities.external(
      { systemId: doctype.systemId, publicId: publicId && unquoted(publicId) },
      cursor.source.path,
      cursor,
    );
    if (subset) readDeclarations(subset, entities, doctype);
  }
  cursor.take(">");
  return doctype;
}
