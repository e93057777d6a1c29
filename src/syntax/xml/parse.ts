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

const WHOLE_NAME = new RegExp(NAME, "y");
const END = new RegExp(`</(${NAME})[ \\t\\n]*>`, "y");
const SPACE = /[ \t\n]+/y;
const EQUALS_AND_QUOTE = /[ \t\n]*=[ \t\n]*["']/y;
/** The usual value, which needs no normalizing. */
const PLAIN_VALUE = /[^"'<&\t\n]*/y;
const TAG_END = /[ \t\n]*>/y;
const EMPTY_TAG_END = /[ \t\n]*\/>/y;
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
    const { source, offset } = cursor.place();
    const tagOffset = cursor.offset;
    cursor.take("<");
    const name =
      cursor.token(WHOLE_NAME) ?? cursor.fail('"<" does not start a tag', "Write a plain < as &lt;.", tagOffset);
    const nodes = this.#options.keepNodes ? [] : undefined;
    const element: XmlElement = {
      source,
      offset,
      name,
      qualifiedName: name,
      namespace: "",
      attributes: [],
      children: [],
      text: "",
      nodes,
    };
    this.#attributes(cursor, element);
    const isEmpty = cursor.skip(EMPTY_TAG_END);
    if (!isEmpty && !cursor.skip(TAG_END)) this.#failInTag(cursor, name);
    const scope = this.#options.namespaces ? bindNamespaces(element, outer) : outer;
    if (isEmpty) return element;
    enforce("element depth", depth, "the element", element);
    this.#content(cursor, element, scope, depth);
    const endOffset = cursor.offset;
    if (cursor.take("</") && cursor.take(name) && cursor.skip(TAG_END)) return element;
    cursor.offset = endOffset;
    const place = cursor.place();
    const closer = cursor.match(END)?.[1];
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

  #attributes(cursor: Cursor, element: XmlElement): void {
    const { name: tag, attributes } = element;
    while (cursor.skip(SPACE)) {
      const nameOffset = cursor.offset;
      const name = cursor.token(WHOLE_NAME);
      if (name === undefined) break;
      const end = cursor.skip(EQUALS_AND_QUOTE) ? closingQuote(cursor) : -1;
      if (end < 0) {
        cursor.offset = nameOffset;
        this.#failInTag(cursor, tag);
      }
      if (hasAttribute(attributes, name))
        cursor.fail(`<${tag}> has the attribute "${name}" twice`, "Keep one.", nameOffset);
      enforce("attribute count", attributes.length, "the element", element);
      const plain = cursor.token(PLAIN_VALUE) as string;
      const value = cursor.offset === end ? plain : plain + this.#entities.attributeValue(cursor, end);
      cursor.offset = end + 1;
      attributes.push({ name, namespace: "", value });
    }
    const defaults = this.#defaults.get(tag);
    if (defaults) addDefaults(attributes, defaults);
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

/** The offset of the quote that pairs with the one just read, or -1. */
const closingQuote = ({ text, offset }: Cursor): number => text.indexOf(text.charAt(offset - 1), offset);

function hasAttribute(attributes: XmlAttribute[], name: string): boolean {
  for (const attribute of attributes) if (attribute.name === name) return true;
  return false;
}

function addDefaults(attributes: XmlAttribute[], defaults: ReadonlyMap<string, string>): void {
  for (const [name, value] of defaults)
    if (!hasAttribute(attributes, name)) attributes.push({ name, namespace: "", value });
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
  if (!hasPrefix(element) && !element.attributes.some(hasPrefix)) return scope;
  for (const named of [element, ...element.attributes]) {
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
