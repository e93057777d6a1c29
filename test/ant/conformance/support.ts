// Helpers for writing cases. A case is { files, args?, env?, expect?, warns?, needsAnt? }.
// `expect` gives the values where antenv departs from Ant or withholds some, and `warns` the rule that must say so.
export const raw = (parts) => parts.raw[0].replaceAll("#{", "${");
export const project = (body, attributes = 'name="demo"') => `<project ${attributes}>\n${body}\n</project>\n`;
export const build = (body, files = {}, rest = {}) => ({ files: { "build.xml": project(body), ...files }, ...rest });
export const props = (text, rest = {}) => build('<property file="a.properties"/>', { "a.properties": text }, rest);
export const latin1 = (text) => Buffer.from(text, "latin1");
export const utf16le = (text) => Buffer.from(`\ufeff${text}`, "utf16le");
export const utf16be = (text) => utf16le(text).swap16();
export const xmlProps = (entries) =>
  `<?xml version="1.0" encoding="UTF-8"?>\n<!DOCTYPE properties SYSTEM "http://java.sun.com/dtd/properties.dtd">\n<properties>\n${entries}\n</properties>\n`;
/** One <condition> per entry, setting its name to "yes" or "no". */
export const conditions = (entries) =>
  Object.entries(entries)
    .map(([name, xml]) => `<condition property="${name}" value="yes" else="no">${xml}</condition>`)
    .join("\n");
export const CONTRIB = '<taskdef resource="net/sf/antcontrib/antlib.xml"/>';
export const target = (...names) => ({ args: names.flatMap((name) => ["--target", name]) });
/** One element per entry, made by `make` from its name and its XML. */
export const each = (entries, make) =>
  Object.entries(entries)
    .map(([name, xml]) => make(name, xml))
    .join("\n");
/** One case per entry, for bodies that each end the build, or nearly do. */
export const apart = (title, bodies, files = {}, rest = {}) =>
  Object.fromEntries(Object.entries(bodies).map(([name, body]) => [`${title}: ${name}`, build(body, files, rest)]));
