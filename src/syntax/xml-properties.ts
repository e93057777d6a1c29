import { type Place, Refusal } from "../diagnostics/diagnostic.ts";
import type { PropertyEntry } from "./properties.ts";
import { parseXml } from "./xml/parse.ts";

const DTD = "http://java.sun.com/dtd/properties.dtd";
const SHAPE =
  'Write <properties> with one <entry key="name">value</entry> for each property; <xmlproperty> reads other XML.';

function refuse(message: string, remedy: string, place: Place): never {
  throw new Refusal("syntax", message, remedy, { place });
}

/** Reads the XML format of `java.util.Properties`. */
export function parseXmlProperties(bytes: Uint8Array, path: string): PropertyEntry[] {
  const { root, systemId } = parseXml(bytes, path, {});
  if (root.qualifiedName !== "properties")
    refuse(`the root element is <${root.qualifiedName}>, not <properties>`, SHAPE, root);
  if (systemId !== DTD) {
    refuse(
      "Java refuses an XML property file without its DOCTYPE",
      `Put <!DOCTYPE properties SYSTEM "${DTD}"> above <properties>.`,
      root,
    );
  }
  const entries: PropertyEntry[] = [];
  let comments = 0;
  for (const element of root.children) {
    const { qualifiedName, source, offset, children } = element;
    if (children[0])
      refuse(`<${qualifiedName}> can hold only text`, "Write < as &lt;, or use a CDATA section.", children[0]);
    if (qualifiedName === "comment") {
      if (++comments > 1)
        refuse("an XML property file may have only one <comment>", "Use <!-- --> for the others.", element);
      continue;
    }
    if (qualifiedName !== "entry") refuse(`<${qualifiedName}> does not belong in <properties>`, SHAPE, element);
    const name = element.attributes.find((attribute) => attribute.name === "key")?.value;
    if (name === undefined) refuse('<entry> has no "key" attribute', SHAPE, element);
    entries.push({ source, offset, name, value: element.text, valueOffset: offset, end: offset });
  }
  return entries;
}
