import { type Place, Refusal } from "../../diagnostics/diagnostic.ts";
import { enforce } from "../../diagnostics/limits.ts";
import { mergeConflictIn } from "../conflicts.ts";
import { Cursor, NAME } from "./cursor.ts";
import { type Doctype, readDoctype } from "./doctype.ts";
import { characterFor, Entities, type EntityLoader, takeReference } from "./entities.ts";
import { decodeXml } from "./source.ts";

export interface XmlAttribute {
  /** Without its prefix if that names a namespace. */
  name: string;
  namespace: string;
  value: string;
}

export interface XmlText {
  kind: "text" | "cdata" | "aside";
  text: string;
}

export interface XmlElement extends Place {
  name: string;
  qualifiedName: string;
  namespace: string;
  attributes: XmlAttribute[];
  children: XmlElement[];
  /** All the text directly inside the element. */
  text: string;
  /** Under `keepNodes`: elements, text, CDATA and comments in order. */
  nodes: (XmlElement | XmlText)[] | undefined;
}

export interface XmlOptions {
  loadEntity?: EntityLoader;
  namespaces?: boolean;
  keepNodes?: boolean;
}

type Scope = ReadonlyMap<string, string>;

const START = new RegExp(`<(${NAME})`, "y");
const END = new RegExp(`</(${NAME})[ \\t\\n]*>`, "y");
// The first two groups take the usual value, which needs no normalizing; the third takes any other.
const ATTRIBUTE = new RegExp(`[ \\t\\n]+(${NAME})[ \\t\\n]*=[ \\t\\n]*(?:"([^"<&\\t\\n]*)"|("[^"]*"|'[^']*'))`, "y");
const TAG_END = /[ \t\n]*\/?>/y;
const TEXT = /[^<&]+/y;

class Parser {
  readonly #options: XmlOptions;
  readonly #entities: Entities;
  #defaults: Doctype["defaults"] = new Map();

  constructor(options: XmlOptions) {
    this.#options = options;
    this.#entities = new Entities(options.loadEntity);
  }

  document(cursor: Cursor): XmlDocument {
    cursor.skipXmlDeclaration();
    cursor.skipSpaceAndAsides();
    const { systemId, defaults } = readDoctype(cursor, this.#entities);
    this.#defaults = defaults;
    cursor.skipSpaceAndAsides();
    if (cursor.atEnd) cursor.fail("the file has no root element", "Restore its content; it may have been saved empty.");
    if (!cursor.sees("<"))
      cursor.fail("text stands before the root element", "Delete it, or put it in a <!-- comment -->.");
    const root = this.#element(cursor, new Map([["xml", "http://www.w3.org/XML/1998/namespace"]]), 1);
    cursor.skipSpaceAndAsides();
    if (!cursor.atEnd)
      cursor.fail(`something follows the closing </${root.qualifiedName}>`, "Move it inside, or delete it.");
    return { root, systemId };
  }

  #element(cursor: Cursor, outer: Scope, depth: number): XmlElement {
    const start = cursor.place();
    const { source, offset } = start;
    const name = cursor.match(START)?.[1] ?? cursor.fail('"<" does not start a tag', "Write a plain < as &lt;.");
    const attributes = this.#attributes(cursor, name, start);
    const nodes = this.#options.keepNodes ? [] : undefined;
    const element: XmlElement = {
      source,
      offset,
      name,
      qualifiedName: name,
      namespace: "",
      attributes,
      children: [],
      text: "",
      nodes,
    };
    const tagEnd = cursor.token(TAG_END) ?? this.#failInTag(cursor, name);
    const scope = this.#options.namespaces ? bindNamespaces(element, outer) : outer;
    if (tagEnd.endsWith("/>")) return element;
    enforce("element depth", depth, "the element", element);
    this.#content(cursor, element, scope, depth);
    const place = cursor.place();
    const closer = cursor.match(END)?.[1];
    if (closer === name) return element;
    const notes = [{ place, text: closer ? `</${closer}> comes first` : "its end tag was expected here" }];
    throw new Refusal("syntax", `<${name}> is not closed`, `Add </${name}>, or end its tag with "/>".`, {
      place: element,
      notes,
    });
  }

  #failInTag(cursor: Cursor, name: string): never {
    cursor.match(/\s*/y);
    const curly = /^[^\s=]+\s*=\s*[“”„‘’]/.test(cursor.text.slice(cursor.offset, cursor.offset + 200));
    if (curly) cursor.fail(`an attribute of <${name}> is in typographic quotes`, 'Use straight quotes: name="value".');
    if (cursor.text[cursor.offset - 1] === "\u00a0")
      cursor.fail(`the <${name}> tag holds a no-break space`, "Use a plain space.");
    cursor.fail(
      `the <${name}> tag is malformed`,
      'Write attributes as name="value" with spaces between, and end the tag with ">" or "/>".',
    );
  }

  #attributes(cursor: Cursor, tag: string, start: Place): XmlAttribute[] {
    const attributes: XmlAttribute[] = [];
    const has = (name: string): boolean => attributes.some((attribute) => attribute.name === name);
    for (let found = cursor.match(ATTRIBUTE); found; found = cursor.match(ATTRIBUTE)) {
      const name = found[1] as string;
      let value = found[2];
      if (has(name))
        cursor.fail(
          `<${tag}> has the attribute "${name}" twice`,
          "Keep one.",
          cursor.offset - found[0].trimStart().length,
        );
      enforce("attribute count", attributes.length, "the element", start);
      if (value === undefined) {
        const end = cursor.offset - 1;
        cursor.offset -= (found[3] as string).length - 1;
        value = this.#entities.attributeValue(cursor, end);
        cursor.offset = end + 1;
      }
      attributes.push({ name, namespace: "", value });
    }
    this.#defaults.get(tag)?.forEach((value, name) => {
      if (!has(name)) attributes.push({ name, namespace: "", value });
    });
    return attributes;
  }

  /** Reads up to the next end tag, or to the end of an entity. */
  #content(cursor: Cursor, parent: XmlElement, scope: Scope, depth: number): void {
    while (!cursor.atEnd) {
      const next = cursor.text[cursor.offset];
      const after = cursor.text[cursor.offset + 1];
      if (next === "&") this.#reference(cursor, parent, scope, depth);
      else if (next !== "<") {
        const text = cursor.token(TEXT) as string;
        if (text.includes("]]>"))
          cursor.fail(
            '"]]>" is not allowed in text',
            "Write it as ]]&gt;.",
            cursor.offset - text.length + text.indexOf("]]>"),
          );
        addText(parent, "text", text);
      } else if (after === "/") return;
      else if (after === "!" && cursor.take("<![CDATA["))
        addText(parent, "cdata", cursor.until("]]>", "the CDATA section"));
      else if ((after === "!" || after === "?") && cursor.skipAside()) addText(parent, "aside", "");
      else {
        const child = this.#element(cursor, scope, depth + 1);
        parent.children.push(child);
        parent.nodes?.push(child);
      }
    }
  }

  #reference(cursor: Cursor, parent: XmlElement, scope: Scope, depth: number): void {
    const name = takeReference(cursor);
    const character = characterFor(name, cursor);
    if (character !== undefined) addText(parent, "text", character);
    else {
      this.#entities.expand(name, cursor, (inner) => {
        this.#content(inner, parent, scope, depth);
        if (!inner.atEnd)
          inner.fail(`the entity "${name}" closes an element that it did not open`, "Delete the end tag.");
      });
    }
  }
}

function addText(parent: XmlElement, kind: XmlText["kind"], text: string): void {
  parent.text += text;
  if (!parent.nodes) return;
  const last = parent.nodes.at(-1);
  if (kind === "text" && last && "kind" in last && last.kind === "text") last.text += text;
  else parent.nodes.push({ kind, text });
}

const isDeclaration = ({ name }: XmlAttribute): boolean => name === "xmlns" || name.startsWith("xmlns:");
const hasPrefix = ({ name }: { name: string }): boolean => name.includes(":");

/** Takes the `xmlns` attributes off an element and resolves its prefixes. Returns the scope for its children. */
function bindNamespaces(element: XmlElement, outer: Scope): Scope {
  let scope = outer;
  if (element.attributes.some(isDeclaration)) {
    const declared = element.attributes.filter(isDeclaration).map(({ name, value }) => [name.slice(6), value] as const);
    scope = new Map([...outer, ...declared]);
    element.attributes = element.attributes.filter((attribute) => !isDeclaration(attribute));
  }
  element.namespace = scope.get("") ?? "";
  for (const named of element.attributes.some(hasPrefix) || hasPrefix(element)
    ? [element, ...element.attributes]
    : []) {
    const colon = named.name.indexOf(":");
    if (colon <= 0) continue;
    const prefix = named.name.slice(0, colon);
    const namespace = scope.get(prefix);
    if (namespace === undefined) {
      const remedy = `Declare it on <project>, as in xmlns:${prefix}="${["if", "unless"].includes(prefix) ? `ant:${prefix}` : "…"}".`;
      throw new Refusal("syntax", `the prefix "${prefix}" is not bound to a namespace`, remedy, { place: element });
    }
    named.namespace = namespace;
    named.name = named.name.slice(colon + 1);
  }
  return scope;
}

export interface XmlDocument {
  root: XmlElement;
  /** Of the DOCTYPE. */
  systemId: string | undefined;
}

/** A strict XML 1.0 reader that keeps positions. */
export function parseXml(bytes: Uint8Array, path: string, options: XmlOptions): XmlDocument {
  const source = decodeXml(bytes, path);
  try {
    return new Parser(options).document(new Cursor(source));
  } catch (thrown) {
    throw (thrown instanceof Refusal && mergeConflictIn(thrown.diagnostic.place?.source ?? source)) || thrown;
  }
}
