import { componentName, isCore } from "../project/element.ts";
import type { ExpandedElement } from "../project/expanded-element.ts";
import { CORE_TASKS, CORE_TYPES, OPTIONAL_TASKS } from "../project/names.ts";
import type { Condition } from "./table.ts";

/** Beside "unix". */
const FAMILIES = ["windows", "winnt", "dos", "mac", "win9x", "os/2", "netware", "tandem", "z/os", "os/400", "openvms"];
const PLATFORMS: Record<string, string> = { windows: "win32", winnt: "win32", dos: "win32", mac: "darwin" };

export function isFamily(node: ExpandedElement, written: string): boolean {
  node.project.consultHost();
  if (node.project.builtIns.overrides.has("os.name"))
    throw node.notEvaluated("the family of an os.name that is set for the JVM");
  const family = written.toLowerCase();
  if (family === "unix") return process.platform !== "win32";
  if (!FAMILIES.includes(family))
    node.refuse(
      `"${written}" is not an OS family that Ant knows`,
      `Use unix, ${FAMILIES.join(", ")}; for Linux, name="Linux".`,
      written,
    );
  return PLATFORMS[family] === process.platform;
}

function numbersOf(node: ExpandedElement, version: string): number[] {
  if (!/^\d+(\.\d+)*$/.test(version))
    node.refuse(
      `"${version}" on ${node.label} is not a version number`,
      "Write numbers and dots, as in 1.10.",
      version,
    );
  return version.split(".").map(Number);
}

function versionFits(node: ExpandedElement, actual: () => string): boolean {
  if (node.has("atleast") === node.has("exactly"))
    node.refuse(`${node.label} needs either "atleast" or "exactly"`, "Give one of the two.");
  const wanted = numbersOf(node, node.get("atleast") ?? node.need("exactly"));
  const have = numbersOf(node, actual());
  const differences = Array.from(
    { length: Math.max(have.length, wanted.length) },
    (_, index) => (have[index] ?? 0) - (wanted[index] ?? 0),
  );
  const order = differences.find(Boolean) ?? 0;
  return node.has("atleast") ? order >= 0 : order === 0;
}

export function antVersion(node: ExpandedElement): string {
  const text = node.project.builtIns.actual("ant.version");
  return /\d+(\.\d+)*/.exec(text)?.[0] ?? text;
}

export const antVersionFits = (node: ExpandedElement): boolean => versionFits(node, () => antVersion(node));

function javaVersion(node: ExpandedElement): string {
  const text = node.project.builtIns.actual("java.specification.version", "ant.java.version", "java.version");
  return /^(1\.)?\d+/.exec(text)?.[0] ?? text;
}

function typeFound(node: ExpandedElement): boolean {
  const { definitions, hasThirdPartyLibrary, thirdPartyNames } = node.project.state;
  const [name, uri] = [node.need("name"), node.get("uri") ?? ""];
  const key = componentName(uri, name);
  if (isCore(uri) && (CORE_TASKS.has(name) || CORE_TYPES.has(name))) return true;
  const definition = definitions.get(key);
  if (definition?.doubt) throw definition.doubt;
  if (definition && !thirdPartyNames.get(key)) return true;
  const needsJar = thirdPartyNames.get(key) || (isCore(uri) ? OPTIONAL_TASKS.has(name) : uri.startsWith("antlib:"));
  if (needsJar || hasThirdPartyLibrary.value) throw node.notEvaluated(`whether the class of <${name}> can be loaded`);
  return false;
}

/** Conditions on the system, the JDK and Ant. They ask the JVM itself, so `-Dos.name` does not sway them. */
export const PLATFORM_CONDITIONS: Record<string, Condition> = {
  os: {
    attributes: ["family", "name", "arch", "version"],
    test(node) {
      const matches = (name: string): boolean =>
        !node.has(name) || node.need(name).toLowerCase() === node.project.builtIns.actual(`os.${name}`).toLowerCase();
      const asked = ["name", "arch", "version"];
      return (
        (node.has("family") ? isFamily(node, node.need("family")) : asked.some((name) => node.has(name))) &&
        asked.every(matches)
      );
    },
  },
  antversion: { attributes: ["atleast", "exactly"], test: antVersionFits },
  javaversion: { attributes: ["atleast", "exactly"], test: (node) => versionFits(node, () => javaVersion(node)) },
  typefound: { attributes: ["name", "uri"], test: typeFound },
};
