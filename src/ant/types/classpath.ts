// Finds resources and classes as Ant's class loaders would: in the JDK, then on Ant's own class path, then on the
// element's. That something is absent can be said only where all three are known.

import { delimiter, dirname, join } from "node:path";
import type { Jar } from "../../sources/jar.ts";
import { neededJava, readClassFile } from "../java/class-file.ts";
import { paths } from "../java/paths.ts";
import type { ExpandedElement } from "../project/expanded-element.ts";
import { warnOfUnknownFile } from "../project/loading.ts";
import type { Project } from "../project/project.ts";
import { fileResource, openArchive } from "../project/resource.ts";
import { attempt, known, Unknown } from "../properties/unknown.ts";
import { pathFromAttributes } from "./path.ts";
import { CHARACTERS_PER_ITEM } from "./work.ts";

/** A resource that was found on a classpath. */
export interface ClasspathResource {
  /** A file's path, or a jar: or jrt: URL. */
  path: string;
  isFile: boolean;
  /** Set for the JDK's own, whose content is not read. */
  isInJdk?: boolean;
  read(): Uint8Array | undefined;
}

/** Names that the JDK or Ant may hold, for when one of them cannot be found. */
const PLATFORM_RESOURCE = /^(javax?|jdk|sun|com\/sun|org\/(w3c|xml|apache\/tools))(\/|$)|^(com|org|org\/apache)\/?$/;
/** A JVM leaves these out unless it is asked for them, which its options may do. */
const OPTIONAL_MODULE =
  /^jdk\.(incubator\.|internal\.vm\.|hotspot\.agent|jcmd|aot|pack|rmic|graal|xml\.(bind|ws))|^java\.(activation|corba|transaction$|xml\.(bind|ws))/;
const CHANGES_CLASS_PATH = /-lib\b|-cp\b|-nouserlib|-noclasspath|-javaagent|-Xbootclasspath|--(add|limit|patch)-module/;
const OPTION_VARIABLES = ["ANT_ARGS", "ANT_OPTS", "JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"];

/** Looks at the files, through the overlay or past it. */
interface Files {
  kind(path: string): string | undefined;
  archive(path: string): Jar | undefined;
  read(path: string): Uint8Array | undefined;
}

const onDisk = ({ sources }: Project): Files => ({
  kind: (path) => sources.probe(path),
  archive: (path) => sources.jar(path),
  read: (path) => sources.read(path),
});

const throughOverlay = (project: Project): Files => ({
  kind: (path) => project.overlay.kind(path),
  archive: (path) => openArchive(project, path),
  read: (path) => fileResource(project, path).bytes(),
});

function jarsIn({ sources }: Project, folder: string): string[] {
  return (sources.list(folder) ?? []).filter(({ name }) => /\.jar$/i.test(name)).map(({ name }) => join(folder, name));
}

/** Each entry, followed by those that its manifest names. */
function* withManifests(entries: Iterable<string>, files: Files, seen = new Set<string>()): Generator<string> {
  for (const entry of entries) {
    if (seen.has(entry)) continue;
    seen.add(entry);
    yield entry;
    const urls = files.archive(entry)?.manifestAttribute("Class-Path")?.split(/\s+/).filter(Boolean) ?? [];
    // Java takes a name for a folder only if it ends in a slash.
    const named = urls.flatMap((url) => {
      const path = paths.fromUrl(url, dirname(entry));
      return url.endsWith("/") || files.kind(path) !== "folder" ? path : [];
    });
    yield* withManifests(named, files, seen);
  }
}

function libEntries(project: Project): string[] {
  const { lib, env, cwd } = project.request;
  const named = [...lib, ...(env.CLASSPATH ?? "").split(delimiter).filter(Boolean)].map((entry) =>
    paths.resolve(cwd, entry),
  );
  return named.flatMap((path) => [path, ...jarsIn(project, path)]);
}

/** What Ant's launcher puts on its own class path, in its order. */
function* antEntries(project: Project): Generator<string> {
  yield* libEntries(project);
  const home = project.builtIns.get("user.home");
  if (typeof home === "string") yield* jarsIn(project, join(home, ".ant", "lib"));
  const ant = attempt(() => project.builtIns.ant);
  if (!(ant instanceof Unknown)) yield* jarsIn(project, ant.lib);
}

/** A jar for several Java versions has the newest fitting copy of an entry read. */
function versionedName(project: Project, jar: Jar, name: string): string {
  if (!jar.mentions(`/${name}`) || jar.manifestAttribute("Multi-Release")?.toLowerCase() !== "true") return name;
  for (let version = project.builtIns.feature; version > 8; version--) {
    if (jar.has(`META-INF/versions/${version}/${name}`)) return `META-INF/versions/${version}/${name}`;
  }
  return name;
}

/** Every copy of a resource, in the order of the entries. */
function* searchAll(
  project: Project,
  entries: Iterable<string>,
  name: string,
  files: Files,
): Generator<ClasspathResource> {
  for (const entry of withManifests(entries, files)) {
    project.spend("matching work", CHARACTERS_PER_ITEM);
    if (files.kind(entry) === "folder") {
      const path = join(entry, name);
      if (files.kind(path)) yield { path, isFile: true, read: () => files.read(path) };
      continue;
    }
    const jar = files.archive(entry);
    if (!jar) continue;
    // Java finds a folder in a jar without its final slash, too.
    const inner = [versionedName(project, jar, name), `${name}/`].find((each) => jar.has(each));
    if (inner) yield { path: `jar:${paths.toUrl(entry, false)}!/${inner}`, isFile: false, read: () => jar.read(inner) };
  }
}

/** Throws an Unknown if the JDK cannot be looked into. */
function findInJdk(project: Project, name: string): ClasspathResource | undefined {
  const { home, release } = project.builtIns.jdk;
  if (project.builtIns.feature < 9) {
    const jars = [
      ...jarsIn(project, join(home, "lib")),
      ...jarsIn(project, join(home, "lib", "ext")),
      join(home, "..", "lib", "tools.jar"),
    ];
    if (!project.sources.jar(join(home, "lib", "rt.jar"))) throw new Unknown("the JDK has no rt.jar that can be read");
    const [found] = searchAll(project, jars, name, onDisk(project));
    return found && { ...found, isInJdk: true };
  }
  const image = project.builtIns.moduleImage;
  const module = known(release.get("MODULES") ?? new Unknown("the JDK does not list its modules"))
    .split(" ")
    .find((each) => image.has(each, name));
  if (module === undefined) return undefined;
  if (OPTIONAL_MODULE.test(module) || !name.endsWith(".class"))
    throw new Unknown(`only a JVM could tell whether it shows ${name} of the module ${module}`);
  return {
    path: `jrt:/${module}/${name}`,
    isFile: false,
    isInJdk: true,
    read: () => known<undefined>(new Unknown("antenv does not read the JDK's classes")),
  };
}

/** Throws an Unknown unless all of Ant's own class path is known. */
function needWholeClassPath(project: Project): void {
  known(attempt(() => project.builtIns.ant));
  needUsualClassPath(project);
}

/** Throws an Unknown if something that antenv does not follow adds to Ant's own class path. */
function needUsualClassPath(project: Project): void {
  const { env } = project.request;
  const variable = OPTION_VARIABLES.find((name) => CHANGES_CLASS_PATH.test(env[name] ?? ""));
  if (variable) throw new Unknown(`${variable} changes Ant's class path`, undefined, "name its jars with --lib");
  if (project.state.hasOwnClassLoader.value) throw new Unknown("<classloader> changes Ant's class path");
}

function ownEntries(node: ExpandedElement): string[] {
  const { store } = node.project;
  const isIgnored = known(store.get("build.sysclasspath")?.value) === "only";
  return isIgnored ? [] : pathFromAttributes(node, "classpath");
}

/** Past the JDK. */
function findOnClassPaths(
  node: ExpandedElement,
  name: string,
  files: Files,
  skipsAnt = false,
): ClasspathResource | undefined {
  const { project } = node;
  const isInAnt = !name.startsWith("/") && !skipsAnt;
  const [inAnt] = isInAnt ? searchAll(project, antEntries(project), name, onDisk(project)) : [];
  if (inAnt) return inAnt;
  const [own] = searchAll(project, ownEntries(node), name, files);
  return own;
}

export function findAllOutsideAnt(node: ExpandedElement, name: string): ClasspathResource[] {
  const { project } = node;
  const entries = [...libEntries(project), ...ownEntries(node)];
  return [...searchAll(project, entries, name.replace(/^\//, ""), throughOverlay(project))];
}

export function findResource(
  node: ExpandedElement,
  name: string,
  files = throughOverlay(node.project),
): ClasspathResource | undefined {
  const { project } = node;
  if (name === "") throw node.notEvaluated("a resource with an empty name");
  if (!PLATFORM_RESOURCE.test(name)) {
    const own = findOnClassPaths(node, name, files);
    if (!own && !project.request.portableRoot) needUsualClassPath(project);
    return own;
  }
  const inJdk = attempt(() => findInJdk(project, name));
  const found = (inJdk instanceof Unknown ? undefined : inJdk) ?? findOnClassPaths(node, name, files);
  if (!found && known(inJdk) === undefined) needWholeClassPath(project);
  return found;
}

/** Where a skipped step has changed the classpath, this warns and takes the files as they are now. */
export function findResourceToLoad(node: ExpandedElement, name: string): ClasspathResource | undefined {
  const found = attempt(() => findResource(node, name));
  if (!(found instanceof Unknown)) return found;
  const asItIs = findResource(node, name, onDisk(node.project));
  warnOfUnknownFile(node.project, asItIs?.path ?? name, found);
  return asItIs;
}

/** With no class path of its own, Ant also links the class. That may or may not load the others that it mentions. */
function needMentionedClasses(node: ExpandedElement, className: string, mentioned: Set<string>): void {
  const { project } = node;
  const isFound = (name: string): boolean =>
    name.startsWith("java/") ||
    (findOnClassPaths(node, `${name}.class`, throughOverlay(project)) ?? findInJdk(project, `${name}.class`)) !==
      undefined;
  const missing = [...mentioned].find((name) => !isFound(name))?.replaceAll("/", ".");
  if (missing) throw new Unknown(`only a JVM could tell whether the class ${className} links without ${missing}`, node);
}

/** Whether the class and all its supertypes can be found. */
export function hasClass(node: ExpandedElement, className: string): boolean {
  const { project } = node;
  if (className.includes("/")) return false;
  if (/^\[|module-info$/.test(className)) throw node.notEvaluated("the name of an array or a module");
  const first = className.replaceAll(".", "/");
  const needed = new Set([first]);
  const mentioned = new Set<string>();
  for (const name of needed) {
    if (name !== first && name.startsWith("java/")) continue;
    // Only the class that is asked for must be the element's own; its supertypes may come from anywhere.
    const mustBeOwn = name === first && node.flag("ignoresystemclasses");
    const inJdk = mustBeOwn ? undefined : attempt(() => findInJdk(project, `${name}.class`));
    if (inJdk && !(inJdk instanceof Unknown)) continue;
    const bytes = findOnClassPaths(node, `${name}.class`, throughOverlay(project), mustBeOwn)?.read();
    if (!bytes) {
      known(inJdk);
      needWholeClassPath(project);
      return false;
    }
    const java = attempt(() => project.builtIns.feature);
    const { supertypes, classes } = readClassFile(bytes);
    if (typeof java === "number" && neededJava(bytes) > java)
      throw new Unknown(`the class ${className} needs a newer Java`, node);
    for (const supertype of supertypes) needed.add(supertype);
    for (const other of classes) mentioned.add(other);
  }
  const hasOwnPath = node.has("classpath") || node.has("classpathref") || node.named("classpath").length > 0;
  if (!hasOwnPath) needMentionedClasses(node, className, mentioned);
  return true;
}
