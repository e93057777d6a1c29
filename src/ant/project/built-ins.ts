import { join } from "node:path";
import { remembered } from "../../common/collections.ts";
import { account, osArch, osName, osVersion } from "../../sources/host.ts";
import {
  type AntInstallation,
  antRelease,
  findAnt,
  findJdk,
  isLocaleInstalled,
  type Jdk,
} from "../../sources/installations.ts";
import { ModuleImage } from "../../sources/module-image.ts";
import type { Sources } from "../../sources/sources.ts";
import { variableIn } from "../../system/variables.ts";
import { definesInOptions } from "../java/options.ts";
import { paths } from "../java/paths.ts";
import { LINE_SEPARATOR } from "../java/strings.ts";
import { attempt, FROM_HOST, known, Unknown } from "../properties/unknown.ts";
import type { Request } from "./resolution.ts";

/** Gives a built-in's value, or undefined where the JVM would not set it. Throws an Unknown where only a JVM could say. */
type Row = (system: BuiltIns) => string | undefined;

function onlyJvm(): never {
  throw new Unknown("only a running JVM knows it");
}

const fromRelease =
  (...keys: string[]): Row =>
  (system) =>
    keys.map((key) => system.jdk.release.get(key)).find(Boolean) ?? onlyJvm();
const specification: Row = (system) => (system.feature < 9 ? `1.${system.feature}` : String(system.feature));
const onceJdkIsFound =
  (value: string): Row =>
  (system) =>
    system.jdk && value;

function hasUtf8Locale(system: BuiltIns): boolean {
  // Windows has a code page instead, whatever a Unix shell there puts in LANG.
  if (process.platform !== "linux") return process.platform === "darwin";
  return /\.utf-?8/i.test(system.locale("LC_CTYPE"));
}

/** As the JDK's release file spells it, where a JVM spells it otherwise. */
const JVM_ARCHITECTURES = new Map([
  ["i586", "i386"],
  ["i686", "i386"],
  ["x86_64", process.platform === "darwin" ? "x86_64" : "amd64"],
]);

/** The JDK may be built for another processor than antenv, as under Rosetta or on 32-bit Windows. */
function architecture(system: BuiltIns): string {
  const jdk = attempt(() => system.jdk);
  const named = jdk instanceof Unknown ? undefined : jdk.release.get("OS_ARCH");
  const spelled = named && (JVM_ARCHITECTURES.get(named) ?? named);
  return spelled === "i386" && process.platform === "win32" ? "x86" : spelled || osArch();
}

function temporaryFolder({ request: { env } }: BuiltIns): string {
  if (process.platform === "linux") return "/tmp";
  const named =
    process.platform === "win32"
      ? ["TMP", "TEMP", "USERPROFILE"].map((name) => variableIn(env, name)).find(Boolean)
      : env.TMPDIR;
  // On macOS the JVM asks the system for the user's own folder, which is what TMPDIR starts out as.
  if (!named || (process.platform !== "win32" && !named.startsWith("/var/folders/"))) onlyJvm();
  return paths.resolve(named, "") + paths.separator;
}

/** A JVM takes system properties from these, and a later one wins. */
function definedForJvm({ env }: Request): Map<string, string> {
  return new Map(
    ["JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"].flatMap((name) => [...definesInOptions(env[name])]),
  );
}

/** The JVM's charset for the locale. Only UTF-8 is certain; other names differ between systems. */
const nativeEncoding: Row = (system) => (hasUtf8Locale(system) ? "UTF-8" : onlyJvm());

const ROWS = new Map<string, Row>(
  Object.entries<Row>({
    "file.separator": () => paths.separator,
    "path.separator": () => paths.listSeparator,
    "line.separator": () => LINE_SEPARATOR,
    "os.name": () => osName() ?? onlyJvm(),
    "os.arch": architecture,
    "os.version": () => osVersion() ?? onlyJvm(),
    "user.dir": (system) => system.request.cwd,
    "user.name": () => account()?.username ?? onlyJvm(),
    "user.home": () => account()?.homedir ?? onlyJvm(),
    "user.language": (system) => system.language().language,
    "user.country": (system) => system.language().country,
    "java.io.tmpdir": temporaryFolder,
    "sun.arch.data.model": (system) => (/64|s390x/.test(architecture(system)) ? "64" : "32"),
    "sun.cpu.endian": () => (process.arch === "s390x" ? "big" : "little"),
    "file.encoding": (system) =>
      attempt(() => hasUtf8Locale(system)) === true || system.feature >= 18 ? "UTF-8" : onlyJvm(),
    "native.encoding": (system) => (system.feature >= 17 ? nativeEncoding(system) : undefined),
    "sun.jnu.encoding": nativeEncoding,
    "java.home": (system) => system.jdk.home,
    "java.version": fromRelease("JAVA_VERSION"),
    "java.version.date": (system) => (system.feature >= 10 ? fromRelease("JAVA_VERSION_DATE")(system) : undefined),
    "java.runtime.version": fromRelease("JAVA_RUNTIME_VERSION", "FULL_VERSION"),
    "java.vendor": fromRelease("IMPLEMENTOR"),
    "java.vm.vendor": fromRelease("IMPLEMENTOR"),
    "java.class.version": (system) => `${system.feature + 44}.0`,
    "java.specification.version": specification,
    "java.specification.name": onceJdkIsFound("Java Platform API Specification"),
    "java.specification.vendor": onceJdkIsFound("Oracle Corporation"),
    "java.vm.specification.version": specification,
    "java.vm.specification.name": onceJdkIsFound("Java Virtual Machine Specification"),
    "java.vm.specification.vendor": onceJdkIsFound("Oracle Corporation"),
    "ant.java.version": specification,
    "ant.home": (system) => system.ant.home,
    "ant.library.dir": (system) => system.ant.lib,
    "ant.core.lib": (system) => system.sources.realPath(join(system.ant.lib, "ant.jar")),
    "ant.version": (system) =>
      `Apache Ant(TM) version ${system.antField("VERSION")} compiled on ${system.antField("DATE")}`,
  }),
);
// biome-ignore format: a list of words reads best in rows
const KNOWN_ONLY_TO_A_JVM = [
  "java.class.path", "java.library.path", "java.runtime.name", "java.vendor.url", "java.vendor.url.bug",
  "java.vm.name", "java.vm.info", "java.vm.version", "jdk.debug", "sun.boot.library.path", "sun.io.unicode.encoding",
  "sun.java.command", "sun.java.launcher", "sun.management.compiler",
];
for (const name of KNOWN_ONLY_TO_A_JVM) ROWS.set(name, onlyJvm);
for (const name of ["sun.boot.class.path", "java.ext.dirs", "java.endorsed.dirs"]) {
  ROWS.set(name, (system) => (system.feature < 9 ? onlyJvm() : undefined));
}

export const BUILT_IN_NAMES: readonly string[] = [...ROWS.keys()];

/** The JVM's system properties and Ant's own, worked out from the host and the files of the installed JDK and Ant. */
export class BuiltIns {
  readonly request: Request;
  readonly sources: Sources;
  readonly #values = new Map<string, string | Unknown | undefined>();
  /** The system properties that the environment gives every JVM. */
  readonly overrides: ReadonlyMap<string, string>;
  #moduleImage: ModuleImage | undefined;
  #jdk: Jdk | undefined;
  #ant: AntInstallation | undefined;

  constructor(request: Request, sources: Sources) {
    this.request = request;
    this.sources = sources;
    this.overrides = definedForJvm(request);
  }

  get(name: string): string | Unknown | undefined {
    const row = ROWS.get(name);
    if (!row || this.overrides.has(name)) return this.overrides.get(name);
    return remembered(this.#values, name, () => {
      const value = this.request.portableRoot ? FROM_HOST : attempt(() => row(this));
      return value instanceof Unknown ? value.heldBy(name) : value;
    });
  }

  /** The JVM's own value, which `-D` does not change. Where that is unknown, `-D` for any of the names stands in. */
  actual(name: string, ...standIns: string[]): string {
    const value = this.get(name) ?? "";
    if (typeof value === "string") return value;
    return known([name, ...standIns].map((each) => this.request.defines.get(each)).find(Boolean) ?? value);
  }

  get jdk(): Jdk {
    if (this.request.portableRoot) throw FROM_HOST;
    this.#jdk ??= findJdk(this.request.env, this.sources);
    return known(this.#jdk ?? new Unknown("no JDK was found in JAVA_HOME or on the PATH", undefined, "set JAVA_HOME"));
  }

  get moduleImage(): ModuleImage {
    this.#moduleImage ??= ModuleImage.open(join(this.jdk.home, "lib", "modules"), this.sources);
    return known(this.#moduleImage ?? new Unknown("the JDK has no module image that can be read"));
  }

  get ant(): AntInstallation {
    this.#ant ??= findAnt(this.request.env, this.sources);
    return known(this.#ant ?? new Unknown("no Ant was found in ANT_HOME or on the PATH", undefined, "set ANT_HOME"));
  }

  /** 8 for Java 1.8.0, 17 for Java 17.0.2. */
  get feature(): number {
    return Number(/^(?:1\.)?(\d+)/.exec(this.jdk.release.get("JAVA_VERSION") ?? "")?.[1] ?? onlyJvm());
  }

  antField(key: string): string {
    return antRelease(this.ant, this.sources)?.get(key) ?? onlyJvm();
  }

  /** If the system lacks any locale that the environment names, a JVM falls back on C for them all. */
  locale(category: string): string {
    const { env, portableRoot } = this.request;
    if (portableRoot) throw FROM_HOST;
    const named = env.LC_ALL
      ? [env.LC_ALL]
      : Object.keys(env).flatMap((name) => (name === "LANG" || name.startsWith("LC_") ? env[name] || [] : []));
    const missing = named
      .filter((name) => !/^\w+$/.test(name) || name.includes("_"))
      .find((name) => !isLocaleInstalled(name, this.sources));
    if (missing) throw new Unknown(`the locale ${missing} does not seem to be installed, so the JVM may not use it`);
    return env.LC_ALL || env[category] || env.LANG || "C";
  }

  language(category = "LC_MESSAGES"): { language: string; country: string | undefined } {
    const language = this.overrides.get("user.language");
    const country = this.overrides.get("user.country");
    if (language && country) return { language, country };
    const own = this.#systemLanguage(category);
    return { language: language ?? own.language, country: country ?? own.country };
  }

  #systemLanguage(category: string): { language: string; country: string | undefined } {
    if (process.platform !== "linux") onlyJvm();
    const locale = this.locale(category);
    if (/^(C|POSIX)$/.test(locale)) return { language: "en", country: "US" };
    const [, language = "en", country] = /^([a-z]{2,3})(?:_([A-Z]{2}))?/.exec(locale) ?? [];
    return { language, country };
  }
}
