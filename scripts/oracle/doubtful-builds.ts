// Random builds that change files in ways that antenv cannot always follow, and then look at those files.
// Ant really runs them, so every path is relative and every program is a harmless one. A program changes only the files
// that its step names, as antenv promises nothing about any other.

import type { Random } from "../random.ts";
import { escaped, FILES, FOLDERS, fileStep, lookAtFiles } from "./random-builds.ts";

export interface DoubtfulBuild {
  files: Record<string, string>;
  targets: string[];
  ignoreMissing: boolean;
  /** Set if antenv is to resolve this inheriting module, in place of Ant's last target. */
  module?: string;
}

/** XML, one step a line. */
type Lines = string[];

/** Where a step stands. */
interface Place {
  /** The targets of the step's build file, to which it may add one. */
  targets: Lines;
  /** Ant lets only a target call another one of its own file. */
  isInTarget: boolean;
  /** How many more levels of steps may be nested here. */
  depth: number;
  /** Gives the text that stands for a value here, such as the name of a parameter. */
  refer?: (value: string) => string;
}

const CONTRIB_TASK = /<(if|for|foreach|trycatch|runtarget)\b/;

function nest(opening: string, lines: Lines): Lines {
  const [tag] = opening.split(" ");
  return [`<${opening}>`, ...lines.map((line) => `  ${line}`), `</${tag}>`];
}

function buildFile(lines: Lines, attributes = ""): string {
  const needsContrib = lines.some((line) => CONTRIB_TASK.test(line));
  const declarations = needsContrib ? ['<taskdef resource="net/sf/antcontrib/antlib.xml"/>'] : [];
  const opening = `project xmlns:if="ant:if" xmlns:unless="ant:unless"${attributes}`;
  return `${nest(opening, [...declarations, ...lines]).join("\n")}\n`;
}

function exec(program: string, words: string[], attributes = ""): string {
  const args = words.map((word) => `<arg value="${escaped(word)}"/>`).join("");
  return `<exec executable="${program}"${attributes}>${args}</exec>`;
}

/** A step that writes this text as it is, with no reference in it expanded. */
const echoInto = (file: string, text: string): string =>
  `<echo file="${file}">${escaped(text).replaceAll("$", "$$$$")}</echo>`;

class Author {
  readonly #random: Random;
  readonly #files: Record<string, string> = { "w/kept": "" };
  /**
   * Properties that are loaded from a file in doubt get a warning that excuses the whole build. So some builds look at
   * their files only in other ways, where each value must be right or withheld.
   */
  readonly #loadsProperties: boolean;
  #namesGiven = 0;

  constructor(random: Random) {
    this.#random = random;
    this.#loadsProperties = random.chance(0.5);
  }

  build(): DoubtfulBuild {
    const random = this.#random;
    for (const name of FILES) if (random.chance(0.8)) this.#files[`w/${name}`] = `k=${name}0\n`;
    const targets: Lines = [];
    const top: Place = { targets, isInTarget: false, depth: 2 };
    const extended = random.chance(0.15) ? this.#import(top) : [];
    const topSteps = random.chance(0.3) ? this.#episode(top) : [];
    const inMain = { ...top, isInTarget: true };
    const mainSteps = this.#several(1, 2, () => this.#episode(inMain));
    const main = nest('target name="main" depends="ready"', mainSteps);
    const lines = [...extended, ...topSteps, '<extension-point name="ready"/>', ...main, ...targets];
    const files = { ...this.#files, "build.xml": buildFile(lines) };
    const plain = { files, targets: ["main"], ignoreMissing: random.chance(0.1) };
    return random.chance(0.2) ? this.#withModule(plain, lines) : plain;
  }

  /** A module starts where the top build ends. No property comes back from a call, so Ant has its steps in a target. */
  #withModule(top: DoubtfulBuild, topLines: Lines): DoubtfulBuild {
    const looks = this.#several(2, 4, () => this.#look());
    const files = {
      ...top.files,
      "build.xml": buildFile([...topLines, ...nest('target name="as-module"', looks)]),
      "module/build.xml": buildFile(looks.map((line) => line.replace(/\b(srcfile|file\d?|dir)="/g, '$1="../'))),
      "antenv.json": JSON.stringify({ modules: ["module"], inherit: true }),
    };
    return { ...top, files, targets: [...top.targets, "as-module"], module: "module" };
  }

  #name(stem: string): string {
    return `${stem}${++this.#namesGiven}`;
  }

  #file(): string {
    // Favours one file, so that a look often meets a change.
    return `w/${this.#random.chance(0.5) ? "a" : this.#random.pick(FILES)}`;
  }

  #several(least: number, most: number, make: () => Lines): Lines {
    return Array.from({ length: this.#random.between(least, most) }, make).flat();
  }

  #oneOf<T>(...makers: (() => T)[]): T {
    return this.#random.pick(makers)();
  }

  /** A change, and then looks at what it may have changed. */
  #episode(place: Place): Lines {
    return [...this.#change(place), ...this.#several(2, 4, () => this.#look())];
  }

  /** Adds a step that sets a property to this value, mostly out of antenv's sight, and gives the reference. */
  #computed(value: string, before: Lines): string {
    const name = this.#name("u");
    const fromFile = (): string => {
      this.#files[`${name}.properties`] = `${name}=${value}\n`;
      return `<property file="${name}.properties"/>`;
    };
    before.push(
      this.#oneOf(
        () => exec("echo", [value], ` outputproperty="${name}"`),
        () => `<input message="?" addproperty="${name}" defaultvalue="${value}"/>`,
        this.#loadsProperties ? fromFile : () => `<property name="${name}" value="${value}"/>`,
      ),
    );
    return `\${${name}}`;
  }

  #maybeComputed(value: string, before: Lines): string {
    return this.#random.chance(0.25) ? this.#computed(value, before) : value;
  }

  /** The path, or text that comes to the same. A reference is never followed by a slash, which could leave the folder. */
  #spell(path: string, { refer }: Place, before: Lines): string {
    const cut = this.#random.chance(0.5) ? 0 : path.lastIndexOf("/") + 1;
    const end = path.slice(cut);
    return path.slice(0, cut) + (refer && this.#random.chance(0.6) ? refer(end) : this.#maybeComputed(end, before));
  }

  /** Adds steps that may set a property, and gives its name. */
  #flag(before: Lines): string {
    const name = this.#name("flag");
    const setIf = (condition: string): string => `<condition property="${name}">${condition}</condition>`;
    const step = this.#oneOf(
      () => setIf(`<istrue value="${this.#computed(this.#random.pick(["yes", "no"]), before)}"/>`),
      () => `<available property="${name}" file="${this.#file()}"/>`,
      () => {
        before.push(exec(this.#random.pick(["true", "false"]), [], ` resultproperty="${name}.status"`));
        return setIf(`<isfailure code="\${${name}.status}"/>`);
      },
    );
    before.push(step);
    return name;
  }

  #look(): Lines {
    const name = this.#name("r");
    const file = this.#file();
    const folder = `w/${this.#random.pick(["", ...FOLDERS])}`;
    const fileset = `<fileset dir="${folder}" erroronmissingdir="false"/>`;
    const look = this.#oneOf(
      () => [lookAtFiles(this.#random, name)],
      () => [lookAtFiles(this.#random, name)],
      () => [`<property file="${file}" prefix="${name}"/>`, `<property name="${name}.k" value="default"/>`],
      () => [`<loadfile property="${name}" srcfile="${file}" quiet="true"/>`],
      () => [`<length property="${name}" file="${file}"/>`],
      () => [`<resourcecount property="${name}">${fileset}</resourcecount>`],
      () => [`<condition property="${name}" else="no"><filesmatch file1="${file}" file2="w/b"/></condition>`],
      () => [`<condition property="${name}" else="no"><available file="${file}"/></condition>`],
    );
    const isLoading = look.some((line) => line.startsWith("<property file="));
    return isLoading && !this.#loadsProperties ? this.#look() : look;
  }

  #change(place: Place): Lines {
    if (place.depth === 0 || this.#random.chance(0.45)) return this.#write(place);
    const inner = { ...place, depth: place.depth - 1 };
    return this.#oneOf(
      () => this.#guarded(inner),
      () => this.#attempt(inner),
      () => this.#loop(inner),
      () => this.#callAnotherFile(inner),
      () => this.#callAnotherFile(inner),
      () => (place.isInTarget ? this.#callThisFile(inner) : this.#write(place)),
      () => (place.isInTarget ? this.#callThisFile(inner) : this.#write(place)),
    );
  }

  #write(place: Place): Lines {
    const before: Lines = [];
    const file = (): string => this.#spell(this.#file(), place, before);
    const text = this.#name("v");
    const step = this.#oneOf(
      () => fileStep(this.#random, (path) => this.#spell(path, place, before)).replaceAll("\n", "&#10;"),
      () => fileStep(this.#random, (path) => this.#spell(path, place, before)).replaceAll("\n", "&#10;"),
      () => `<echo file="${file()}">k=${place.refer?.(text) ?? this.#maybeComputed(text, before)}</echo>`,
      () => `<propertyfile file="${file()}"><entry key="k" value="${text}"/></propertyfile>`,
      () => this.#program(file, text),
    );
    return [...before, step];
  }

  #program(file: () => string, text: string): string {
    return this.#oneOf(
      () => exec("echo", [`k=${text}`], ` output="${file()}"`),
      () => `<exec executable="echo"><arg value="k=${text}"/><redirector output="${file()}"/></exec>`,
      () => exec("cp", [file(), file()]),
      () => exec("cp", ["b", "a"], ' dir="w"'),
      () => `<exec executable="cp"><arg file="${file()}"/><arg file="${file()}"/></exec>`,
      () => `<exec executable="cp"><arg line="${file()} ${file()}"/></exec>`,
      () => exec("sh", ["-c", `echo k=${text} > $0`, file()]),
      () => exec("sh", ["-c", `echo k=${text} > ${file()}`]),
      () => exec("sh", ["-c", `cd w; echo k=${text} > a`]),
    );
  }

  /** Changes, and sometimes a property that tells whether they ran. */
  #body(place: Place): Lines {
    const witness = this.#random.chance(0.4) ? [`<property name="${this.#name("ran")}" value="yes"/>`] : [];
    return [...this.#several(1, 2, () => this.#change(place)), ...witness];
  }

  #guarded(place: Place): Lines {
    const before: Lines = [];
    const flag = this.#flag(before);
    const arm = (tag: string): Lines => nest(tag, this.#body(place));
    const step = this.#oneOf(
      () => arm(`sequential ${this.#random.pick(["if", "unless"])}:set="${flag}"`),
      () => nest("if", [`<isset property="${flag}"/>`, ...arm("then"), ...arm("else")]),
    );
    return [...before, ...step];
  }

  /** A step that may fail, with changes on both sides of it. */
  #attempt(place: Place): Lines {
    const before: Lines = [];
    const risk = this.#oneOf(
      () => exec(this.#random.pick(["true", "false"]), [], ' failonerror="true"'),
      () => `<fail if="${this.#flag(before)}"/>`,
      () => `<loadfile property="${this.#name("r")}" srcfile="${this.#file()}"/>`,
      () => `<copy file="${this.#spell(this.#file(), place, before)}" tofile="w/b" overwrite="true"/>`,
      () => `<ant antfile="${this.#maybeComputed("missing.xml", before)}"/>`,
    );
    const steps = [...this.#several(0, 1, () => this.#write(place)), risk, ...this.#body(place)];
    // As one step, they may fail halfway.
    const tried = this.#oneOf(
      () => steps,
      () => nest("sequential", steps),
      () => nest("trycatch", nest("try", steps)),
    );
    const lastly = this.#several(0, 1, () => nest("finally", this.#write(place)));
    return [...before, ...nest("trycatch", [...nest("try", tried), ...nest("catch", this.#body(place)), ...lastly])];
  }

  #loop(place: Place): Lines {
    const before: Lines = [];
    const param = this.#name("each");
    const list = this.#maybeComputed("a,b", before);
    const body = [`<echo file="w/@{${param}}">k=${param}</echo>`, ...this.#several(0, 1, () => this.#change(place))];
    return [...before, ...nest(`for list="${list}" param="${param}"`, nest("sequential", body))];
  }

  /** Adds a target to a file. Gives its name, and the parameters that it needs. */
  #callee(targets: Lines, depth: number, before: Lines): { name: string; parameters: [string, string][] } {
    const name = this.#name("t");
    const parameters: [string, string][] = [];
    const refer = (value: string): string => {
      const parameter = this.#name("p");
      parameters.push([parameter, value]);
      return `\${${parameter}}`;
    };
    const guard = this.#random.chance(0.15) ? ` ${this.#random.pick(["if", "unless"])}="${this.#flag(before)}"` : "";
    const body = this.#body({ targets, isInTarget: true, depth, refer });
    targets.push(...nest(`target name="${name}"${guard}`, body));
    return { name, parameters };
  }

  /** The children of a call that hand over its parameters. */
  #pass(tag: string, parameters: [string, string][], before: Lines): Lines {
    return parameters.map(([name, value]) => {
      if (this.#random.chance(0.75)) return `<${tag} name="${name}" value="${this.#maybeComputed(value, before)}"/>`;
      this.#files[`${name}.properties`] = `${name}=${value}\n`;
      return `<${tag} file="${name}.properties"/>`;
    });
  }

  #callThisFile({ targets, depth }: Place): Lines {
    const before: Lines = [];
    const { name, parameters } = this.#callee(targets, depth, before);
    const target = this.#maybeComputed(name, before);
    const setHere = ([key, value]: [string, string]): string => `<property name="${key}" value="${value}"/>`;
    const [[param, list] = ["unused", "a,b"], ...others] = parameters;
    const call = this.#oneOf(
      () => nest(`antcall target="${target}"`, this.#pass("param", parameters, before)),
      () => nest(`antcall target="${target}" inheritall="false"`, this.#pass("param", parameters, before)),
      () => [...others.map(setHere), `<foreach target="${target}" list="${list}" param="${param}" inheritall="true"/>`],
      () => [...parameters.map(setHere), `<runtarget target="${target}"/>`],
    );
    return [...before, ...call];
  }

  /** Puts a build file on the disk, or has a step make it, or both, so that the one on the disk is stale. */
  #provide(path: string, text: string, before: Lines): void {
    if (this.#random.chance(0.7)) {
      this.#files[path] = text;
      return;
    }
    if (this.#random.chance(0.5)) this.#files[path] = buildFile([]);
    const template = `${path}.in`;
    this.#files[template] = text;
    before.push(
      this.#oneOf(
        () => echoInto(path, text),
        () => `<copy file="${template}" tofile="${path}" overwrite="true"/>`,
        () => exec("cp", [template, path]),
      ),
    );
  }

  #callAnotherFile({ depth }: Place): Lines {
    const before: Lines = [];
    const targets: Lines = [];
    const { name, parameters } = this.#callee(targets, depth, before);
    const folder = this.#name("sub");
    const path = `${folder}/build.xml`;
    this.#provide(path, buildFile(targets, ` basedir=".." default="${name}"`), before);
    const target = this.#random.chance(0.2) ? "" : ` target="${this.#maybeComputed(name, before)}"`;
    const passed = this.#pass("property", parameters, before);
    const call = this.#oneOf(
      () => nest(`ant antfile="${this.#maybeComputed(path, before)}"${target}`, passed),
      () => nest(`ant antfile="${path}" inheritall="false"${target}`, passed),
      () => nest(`subant${target}`, [`<fileset dir="${folder}" includes="build.xml"/>`, ...passed]),
      () => nest(`subant buildpath="missing:${folder}" failonerror="false"${target}`, passed),
    );
    return [...before, ...call];
  }

  /** An imported file that has steps of its own, and a target that joins the extension point. */
  #import({ depth }: Place): Lines {
    const before: Lines = [];
    const targets: Lines = [];
    const place = { targets, isInTarget: false, depth: depth - 1 };
    const steps = this.#several(0, 1, () => this.#episode(place));
    const joining = `target name="${this.#name("t")}" extensionOf="ready"`;
    const extension = nest(joining, this.#body({ ...place, isInTarget: true }));
    const path = `${this.#name("imported")}.xml`;
    this.#provide(path, buildFile([...steps, ...extension, ...targets]), before);
    const step = this.#oneOf(
      () => `<import file="${this.#maybeComputed(path, before)}"/>`,
      () => `<import file="${this.#maybeComputed(this.#random.pick([path, "missing.xml"]), before)}" optional="true"/>`,
      () => `<import file="${path}" if:set="${this.#flag(before)}"/>`,
    );
    return [...before, step];
  }
}

export const doubtfulBuild = (random: Random): DoubtfulBuild => new Author(random).build();
