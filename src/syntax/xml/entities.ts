import { at } from "../../diagnostics/diagnostic.ts";
import { enforce } from "../../diagnostics/limits.ts";
import { Cursor, NAME } from "./cursor.ts";
import { decodeXml } from "./source.ts";

export interface ExternalId {
  systemId: string;
  publicId: string | undefined;
}

/** Reads what an identifier names, as seen from the file `base`. Undefined means that it is remote. */
export type EntityLoader = (id: ExternalId, base: string) => { path: string; bytes: Uint8Array } | undefined;

export type Entity = { text: string } | (ExternalId & { base: string });

const PREDEFINED = new Map(Object.entries({ lt: "<", gt: ">", amp: "&", quot: '"', apos: "'" }));
const REFERENCE = new RegExp(`&(#[0-9]+|#x[0-9a-fA-F]+|${NAME});`, "y");

/** The text of a character reference or predefined entity; undefined for any other name. */
export function characterFor(name: string, cursor: Cursor): string | undefined {
  if (!name.startsWith("#")) return PREDEFINED.get(name);
  const code = Number(name[1] === "x" ? `0${name.slice(1)}` : name.slice(1));
  const isControl = code < 32 && code !== 9 && code !== 10 && code !== 13;
  if (isControl || (code >= 0xd800 && code < 0xe000) || code === 0xfffe || code === 0xffff || code > 0x10ffff) {
    cursor.fail(`&${name}; is not a character that XML allows`, "Delete it, or put the value in a property file.");
  }
  return String.fromCodePoint(code);
}

export function takeReference(cursor: Cursor): string {
  return (
    cursor.match(REFERENCE)?.[1] ?? cursor.fail('"&" does not start an entity reference', "Write a plain & as &amp;.")
  );
}

/** A document's declared entities, and the budget for expanding them. Parameter entities are kept as `%name`. */
export class Entities {
  readonly #declared = new Map<string, Entity>();
  readonly #open: string[] = [];
  readonly #load: EntityLoader | undefined;
  #references = 0;
  #characters = 0;

  constructor(load: EntityLoader | undefined) {
    this.#load = load;
  }

  declare(name: string, entity: Entity): void {
    if (!this.#declared.has(name)) this.#declared.set(name, entity);
  }

  /** Opens a local file that the document names. */
  external(id: ExternalId, base: string, from: Cursor): Cursor | undefined {
    const file = at(from.place(), () => this.#load?.(id, base));
    const cursor = file && new Cursor(decodeXml(file.bytes, file.path));
    cursor?.skipXmlDeclaration();
    return cursor;
  }

  /** Has `read` consume the text of the entity that was just referred to. */
  expand<T>(name: string, from: Cursor, read: (inner: Cursor) => T): T {
    const place = from.place(Math.max(0, from.offset - name.length - 2));
    const entity = this.#declared.get(name);
    if (!entity)
      from.fail(
        `the entity "${name}" is not declared`,
        "Declare it in the DOCTYPE, or write a plain & as &amp;.",
        place.offset,
      );
    if (this.#open.includes(name)) {
      from.fail(
        `the entity "${name}" refers to itself: ${[...this.#open, name].join(" -> ")}`,
        "Break the cycle.",
        place.offset,
      );
    }
    const inner =
      "text" in entity ? new Cursor(from.source, entity.text, place.offset) : this.external(entity, entity.base, from);
    if (!inner)
      from.fail(
        `the entity "${name}" is not a local file, and is never fetched`,
        "Keep a copy beside the build, and name that.",
        place.offset,
      );
    this.#characters += inner.text.length;
    enforce("entity expansion", ++this.#references, "the file", place);
    enforce("entity size", this.#characters, "the file", place);
    enforce("element depth", this.#open.push(name), `the entity "${name}"`, place);
    const result = read(inner);
    this.#open.pop();
    return result;
  }

  /** Normalizes the attribute value between the cursor and `end`: references expand, and white space becomes spaces. */
  attributeValue(cursor: Cursor, end: number): string {
    const plain = /[^&<]*/y;
    let value = "";
    while (cursor.offset < end) {
      if (cursor.sees("<"))
        cursor.fail('"<" is not allowed in an attribute value', "Write it as &lt;, or add the missing quote.");
      if (cursor.sees("&")) {
        const name = takeReference(cursor);
        value += characterFor(name, cursor) ?? this.#inAttribute(name, cursor);
      } else {
        const run = plain.exec(cursor.text.slice(cursor.offset, end))?.[0] ?? "";
        plain.lastIndex = 0;
        value += run.replace(/[\t\n\r]/g, " ");
        cursor.offset += run.length;
      }
    }
    return value;
  }

  #inAttribute(name: string, cursor: Cursor): string {
    const entity = this.#declared.get(name);
    if (entity && "systemId" in entity) {
      cursor.fail(
        `the external entity "${name}" cannot be used in an attribute`,
        "Load the file with <loadfile> instead.",
      );
    }
    return this.expand(name, cursor, (inner) => this.attributeValue(inner, inner.text.length));
  }
}
