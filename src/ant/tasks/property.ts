import { didYouMean } from "../../diagnostics/suggest.ts";
import { definedOnly } from "../../system/variables.ts";
import { paths } from "../java/paths.ts";
import { apartFromPath, needSameSide, textReference } from "../project/checkout-path.ts";
import { refuseMissing } from "../project/element.ts";
import type { ExpandedElement } from "../project/expanded-element.ts";
import { type LoadedFile, loadFile, offerLoaded } from "../project/loading.ts";
import { excusingMissingFiles } from "../project/missing-files.ts";
import type { Project } from "../project/project.ts";
import { addToChain, loadEntries, parsePropertyFile, withDot } from "../project/property-files.ts";
import type { Task } from "../project/task.ts";
import { attemptAt, FROM_HOST } from "../properties/unknown.ts";
import { findResourceToLoad } from "../types/classpath.ts";
import { referenceText } from "../types/reference-text.ts";
import { referenceNamed } from "../types/references.ts";
import { readUrl, urlPath } from "../types/url.ts";

const FILE_SOURCES = ["file", "url", "resource"];
const SOURCES = [...FILE_SOURCES, "environment", "runtime"];
const VALUE_ATTRIBUTES = ["name", "value", "location", "refid", "relative", "basedir", "userproperty"];
const ATTRIBUTES = [...VALUE_ATTRIBUTES, ...SOURCES, "classpath", "classpathref", "prefix", "prefixvalues"];

/** With both `value` and `location`, the later one counts. */
function valueAttribute(node: ExpandedElement): string | undefined {
  if (!node.has("location")) return node.has("value") ? "value" : undefined;
  return [...node.attributes.keys()].findLast((name) => name === "value" || name === "location");
}

const hasValue = (node: ExpandedElement): boolean => valueAttribute(node) !== undefined || node.element.text !== "";

function check(node: ExpandedElement): void {
  const stray = node.strayAttribute(property);
  if (stray !== undefined) {
    const usage = "Use name with value, location or refid; or file, url, resource or environment.";
    node.refuse(`<property> has no "${stray}" attribute`, didYouMean(stray, ATTRIBUTES, usage));
  }
  const child = node.element.children.find(({ name }) => name.toLowerCase() !== "classpath");
  if (child)
    node.refuse(
      `<property> cannot hold <${child.qualifiedName}>`,
      'End the <property> tag with "/>", or write a plain < as &lt;.',
    );
  if (node.hasText && valueAttribute(node))
    node.refuse("<property> has both a value and nested text", "Keep one of them.");
  if (node.has("name") && !hasValue(node) && !node.has("refid"))
    node.refuse("<property> has a name but no value", 'Add value="…", location="…" or refid="…".');
  if (!node.has("name") && !SOURCES.some((source) => node.has(source))) {
    node.refuse(
      "<property> has nothing to set",
      'Add name="…", or load with file, url, resource, environment or runtime.',
    );
  }
  if (node.has("prefix") && !FILE_SOURCES.some((source) => node.has(source))) {
    node.refuse(
      '"prefix" on <property> goes only with file, url or resource',
      "Delete it, and write the prefix into the name.",
    );
  }
}

function ownValue(node: ExpandedElement, project: Project): string {
  const attribute = valueAttribute(node);
  const written = (): string => {
    if (attribute === "location") return node.locationText();
    return attribute ? node.need(attribute) : node.text;
  };
  if (!node.flag("relative")) return written();
  const value = apartFromPath(project, written).result;
  // Ant compares the two with their links followed, and takes a plain value from the working folder.
  const real = (path: string): string => project.sources.realPath(paths.resolve(project.request.cwd, path));
  const [from, to] = [real(node.file("basedir") ?? project.baseDir), real(value)];
  needSameSide(project, from, to);
  // From the root itself, Ant keeps the leading slash.
  return from === "/" && to !== "/" ? to : paths.relative(from, to);
}

function setOwn(node: ExpandedElement, project: Project, value: () => string): void {
  project.uses = [];
  const name = node.need("name");
  const result = attemptAt(node, () => excusingMissingFiles(project, node.element, value));
  project.set(name, result);
  const id = node.get("id");
  // Ant shows a <property> that has an id as its own value, even where that lost.
  if (id !== undefined && hasValue(node)) project.state.references.set(id, textReference(project, result));
}

interface Found extends LoadedFile {
  path: string;
  isXml: boolean;
}

function find(node: ExpandedElement, project: Project, source: string): Found {
  const name = node.need(source);
  if (source === "file") {
    const path = project.resolveFile(name);
    return { path, ...loadFile(project, path), isXml: path.endsWith(".xml") };
  }
  if (source === "resource") {
    const found = findResourceToLoad(node, name);
    const loaded = found?.isFile ? loadFile(project, found.path) : { bytes: found?.read() };
    return { path: found?.path ?? name, ...loaded, isXml: name.endsWith(".xml") };
  }
  const path = urlPath(project, name);
  const loaded = /^file:/i.test(name) ? loadFile(project, path) : { bytes: readUrl(project, name) };
  if (!loaded.bytes && !loaded.doubt)
    refuseMissing("URL's file", path, 'Create it, or use file="…", which may be missing.');
  // Java's name for a URL's file includes the query.
  return { path, ...loaded, isXml: name.replace(/#.*/s, "").endsWith(".xml") };
}

function loadHost(node: ExpandedElement, project: Project, kind: "environment" | "runtime"): void {
  const prefix = withDot(node.need(kind));
  const values = kind === "runtime" ? project.clock.runtime : definedOnly(project.request.env);
  const entries = Object.entries(values).map(([name, value]) => ({
    name: prefix + name,
    value: project.request.portableRoot ? FROM_HOST : String(value),
  }));
  const { hostPrefixes } = project.state;
  if (!hostPrefixes.value.includes(prefix)) hostPrefixes.value = [...hostPrefixes.value, prefix];
  const step = { ...project.step, kind, label: `the ${kind}`, volatile: kind === "runtime" };
  loadEntries(project, entries, { step, prefix: withDot(node.get("prefix")), prefixValues: node.flag("prefixvalues") });
}

export const property: Task = {
  attributes: ATTRIBUTES,
  children: ["classpath"],
  text: true,
  check,
  run(node, project) {
    if (node.has("id")) project.state.references.set(node.need("id"), { text: "" });
    if (node.has("name") && hasValue(node)) setOwn(node, project, () => ownValue(node, project));
    for (const source of SOURCES) {
      if (!node.has(source)) continue;
      project.uses = [];
      if (source === "environment" || source === "runtime") loadHost(node, project, source);
      else {
        const found = find(node, project, source);
        const { path, bytes, isXml } = found;
        addToChain(project, path, bytes !== undefined);
        const entries = found.entries ?? (bytes ? parsePropertyFile(project, bytes, path, isXml) : []);
        offerLoaded(project, found, entries, {
          prefix: withDot(node.get("prefix")),
          prefixValues: node.flag("prefixvalues"),
        });
      }
    }
    if (node.has("name") && node.has("refid"))
      setOwn(node, project, () => referenceText(referenceNamed(node, "refid")));
  },
};
