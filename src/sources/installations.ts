import { basename, delimiter, dirname, isAbsolute, join } from "node:path";
import { latin1 } from "../syntax/decode.ts";
import { type Environment, variableIn } from "../system/variables.ts";
import type { Sources } from "./sources.ts";

export interface Jdk {
  /** `java.home`. */
  home: string;
  /** The fields of its `release` file. */
  release: Map<string, string>;
}

export interface AntInstallation {
  home: string;
  lib: string;
}

/** The first file of this name in the absolute folders of `PATH`. */
export function findOnPath(name: string, env: Environment, sources: Sources): string | undefined {
  const endings = process.platform === "win32" ? [".exe", ".bat", ".cmd", ""] : [""];
  const folders = (variableIn(env, "PATH") ?? "").split(delimiter).filter(isAbsolute);
  return folders
    .flatMap((folder) => endings.map((ending) => join(folder, name + ending)))
    .find((path) => sources.probe(path) === "file");
}

function homeOf(program: string, env: Environment, sources: Sources): string | undefined {
  const path = findOnPath(program, env, sources);
  return path && dirname(dirname(sources.realPath(path)));
}

function fieldsOf(bytes: Uint8Array): Map<string, string> {
  return new Map(
    [...latin1(bytes).matchAll(/^(\w+)="?(.*?)"?\r?$/gm)].map(([, key, value]) => [key as string, value as string]),
  );
}

const MAC_JDK_FOLDER = "Library/Java/JavaVirtualMachines";

/** On macOS, /usr/bin/java is a stub that starts the newest JDK in one of two folders. */
function newestMacJdk(env: Environment, sources: Sources): string | undefined {
  const folders = ["/", env.HOME ?? "/"].map((base) => join(base, MAC_JDK_FOLDER));
  const homes = folders.flatMap((folder) =>
    (sources.list(folder) ?? []).map(({ name }) => join(folder, name, "Contents", "Home")),
  );
  const versions = homes.flatMap((home) => {
    const version = fieldsOf(sources.read(join(home, "release")) ?? new Uint8Array()).get("JAVA_VERSION");
    return version ? { home, sortable: version.replace(/\d+/g, (digits) => digits.padStart(6, "0")) } : [];
  });
  return versions.sort((a, b) => (a.sortable < b.sortable ? 1 : -1))[0]?.home;
}

function jdkHome(env: Environment, sources: Sources): string | undefined {
  const { JAVACMD, JAVA_HOME } = env;
  if (JAVACMD && isAbsolute(JAVACMD)) return dirname(dirname(sources.realPath(JAVACMD)));
  if (!JAVACMD && JAVA_HOME && isAbsolute(JAVA_HOME)) return sources.realPath(JAVA_HOME);
  const home = homeOf(JAVACMD || "java", env, sources);
  return process.platform === "darwin" && home === "/usr" ? newestMacJdk(env, sources) : home;
}

const LOCALE_FOLDER = "/usr/lib/locale";
/** The names in the archive of locales lie near its start. */
const LOCALE_NAMES_SIZE = 2 ** 18;

export function isLocaleInstalled(name: string, sources: Sources): boolean {
  // The C library drops case and punctuation from the name of the encoding.
  const normalized = name.replace(/\.[^@]*/, (encoding) => `.${encoding.toLowerCase().replace(/[^a-z0-9]/g, "")}`);
  if (normalized === "C.utf8" || [name, normalized].some((each) => sources.probe(join(LOCALE_FOLDER, each))))
    return true;
  const archive = sources.slice(join(LOCALE_FOLDER, "locale-archive"), 0, LOCALE_NAMES_SIZE);
  return archive !== undefined && latin1(archive).includes(`\0${normalized}\0`);
}

/** The JDK that the `ant` script would start: that of `JAVACMD`, `JAVA_HOME`, or else `java` on the `PATH`. */
export function findJdk(env: Environment, sources: Sources): Jdk | undefined {
  const named = jdkHome(env, sources);
  if (!named) return undefined;
  // Up to Java 8, java.home is the "jre" folder inside the JDK, and the release file is above it.
  const release =
    sources.read(join(named, "release")) ??
    (basename(named) === "jre" ? sources.read(join(named, "..", "release")) : undefined);
  if (!release) return undefined;
  return {
    home: sources.probe(join(named, "jre", "lib", "rt.jar")) ? join(named, "jre") : named,
    release: fieldsOf(release),
  };
}

export function findAnt(env: Environment, sources: Sources): AntInstallation | undefined {
  const holdsAnt = (home: string | undefined): home is string =>
    !!home && isAbsolute(home) && !!sources.probe(join(home, "lib", "ant.jar"));
  if (holdsAnt(env.ANT_HOME)) return { home: env.ANT_HOME, lib: join(env.ANT_HOME, "lib") };
  const found = homeOf("ant", env, sources);
  // Homebrew and Fedora put a wrapper on the PATH, and Ant itself beside it.
  const home = found && [found, join(found, "libexec"), join(found, "share", "ant")].find(holdsAnt);
  return home ? { home, lib: join(home, "lib") } : undefined;
}

/** The version and the build date that Ant's jar records. */
export function antRelease({ lib }: AntInstallation, sources: Sources): Map<string, string> | undefined {
  const bytes = sources.jar(join(lib, "ant.jar"))?.read("org/apache/tools/ant/version.txt");
  return bytes && fieldsOf(bytes);
}
