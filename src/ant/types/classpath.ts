// Finds resources and classes as Ant's class loaders would, by reading folders and jars.

import { delimiter, dirname, join } from "node:path";
import { latin1 } from "../../syntax/decode.ts";
import { readSupertypes } from "../java/class-file.ts";
import { paths } from "../java/paths.ts";
import type { ExpandedElement } from "../project/expanded-element.ts";
import type { Project } from "../project/project.ts";
import { attempt, Unknown } from "../properties/unknown.ts";
import { pathFromAttributes } from "./path.ts";

/** A resource that was found on a classpath. */
export interface Located {
  /** A file's path, or a jar: URL. */
  path: string;
  isFile: boolean;
  read(): Uint8Array | undefined;
}

function jarsIn(project: Project, folder: string): string[] {
  return (project.sources.list(folder) ?? [])
    .filter(({ name }) => /\.jar$/i.test(name))
    .map(({ name }) => join(folder, name));
}

/** What Ant's launcher puts on its own classpath, in its order. */
function* systemClasspath(project: Project): Generator<string> {
  const { lib, env, cwd } = project.request;
  for (const entry of [...lib, ...(env.CLASSPATH ?? "").split(delimiter).filter(Boolean)]) {
    const path = paths.resolve(cwd, entry);
    yield path;
    yield* jarsIn(project, path);
  }
  const home = project.builtIns.get("user.home");
  if (typeof home === "string") yield* jarsIn(project, join(home, ".ant", "lib"));
  const ant = attempt(() => project.builtIns.ant);
  if (!(ant instanceof Unknown)) yield* jarsIn(project, ant.lib);
}

/** The element's own classpath, with the jars that the manifests in it name. */
function* ownClasspath(node: ExpandedElement): Generator<string> {
  const seen = new Set<string>();
  function* withManifest(entry: string): Generator<string> {
    if (seen.has(entry)) return;
    seen.add(entry);
    yield entry;
    const manifest = node.project.sources.jar(entry)?.read("META-INF/MANIFEST.MF");
    const named = manifest && /^Class-Path: (.*)/im.exec(latin1(manifest).replace(/\r?\n /g, ""))?.[1];
    for (const url of named?.split(/\s+/).filter(Boolean) ?? [])
      yield* withManifest(paths.fromUrl(url, dirname(entry)));
  }
  for (const entry of pathFromAttributes(node, "classpath")) yield* withManifest(entry);
}

function search(project: Project, entries: Iterable<string>, name: string): Located | undefined {
  const { sources } = project;
  for (const entry of entries) {
    project.touched.check(entry);
    if (sources.probe(entry) === "folder") {
      const path = join(entry, name);
      if (sources.probe(path)) return { path, isFile: true, read: () => sources.read(path) };
    } else {
      const jar = sources.jar(entry);
      if (jar?.has(name))
        return { path: `jar:${paths.toUrl(entry, false)}!/${name}`, isFile: false, read: () => jar.read(name) };
    }
  }
  return undefined;
}

/** Looks a resource up as Ant's class loaders do: in Ant's own classpath first, then in the element's. */
export function findResource(node: ExpandedElement, name: string): Located | undefined {
  const { project } = node;
  const system = name.startsWith("/") ? undefined : search(project, systemClasspath(project), name);
  const found = system ?? search(project, ownClasspath(node), name);
  if (!found && /^(javax?|jdk|sun|com\/sun|org\/(w3c|xml|apache\/tools))\//.test(name)) {
    throw new Unknown(`the resource ${name} may be part of the JDK or of Ant`, node);
  }
  return found;
}

/** True if the class and its supertypes are in the element's classpath or in `--lib`. Only a JVM could say no. */
export function hasClass(node: ExpandedElement, className: string): true {
  const { project } = node;
  const lib = project.request.lib.flatMap((path) => [path, ...jarsIn(project, path)]);
  const entries = [...ownClasspath(node), ...lib];
  const needed = new Set([className.replaceAll(".", "/")]);
  for (const name of needed) {
    const bytes = search(project, entries, `${name}.class`)?.read();
    if (!bytes)
      throw new Unknown(
        `${node.label} asks for the class ${name.replaceAll("/", ".")}, which is not in its classpath, and only a JVM can look further`,
        node,
        "name its jar with --lib",
      );
    for (const supertype of readSupertypes(bytes)) if (!supertype.startsWith("java/")) needed.add(supertype);
  }
  return true;
}
