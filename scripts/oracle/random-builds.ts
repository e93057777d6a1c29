import type { Random } from "../random.ts";

export interface RandomBuild {
  files: Record<string, string>;
  defines: Record<string, string>;
}

// "Aa" and "BB" have one hash code, which reaches the order inside a bucket.
const NAMES = [
  "a",
  "b",
  "c",
  "q",
  "Aa",
  "BB",
  "p.a",
  "p.b",
  "p.p.a",
  "db.url",
  "x1",
  "long.name",
  "AaAa",
  "BBBB",
  "k",
  "z",
  "r.s",
];
export const escaped = (text: string): string =>
  text.replace(/[&<"\n\r\t]/g, (character) => `&#${character.charCodeAt(0)};`);
const project = (body: string): string => `<project>${body}</project>`;

/** Mostly refers to later names only, as a cycle ends the build and so tests little. */
function valueFor(random: Random, name: string): string {
  const later = NAMES.slice(NAMES.indexOf(name) + 1);
  const reference = (): string => `\${${random.pick(random.chance(0.03) || later.length === 0 ? NAMES : later)}}`;
  return random.join(0, 3, () =>
    random.chance(0.5)
      ? random.pick(["", "", "", "$", "$$"]) + reference()
      : random.pick(["v", "1", "$$", "$$$$", "-", "}", "$x", "${none}"]),
  );
}

/** Property files, inline writes and defines that refer to each other. */
function chain(random: Random): RandomBuild {
  const files: Record<string, string> = {};
  const step = (index: number): string => {
    const name = random.pick(NAMES);
    if (random.chance(0.4))
      return `<property name="${name}" ${random.pick(["value", "value", "location"])}="${valueFor(random, name)}"/>`;
    const entry = (): string => {
      const key = random.pick(NAMES);
      return `${key}=${valueFor(random, key)}\n`;
    };
    files[`${index}.properties`] = random.join(0, random.pick([5, 40]), entry);
    const prefix = random.pick([
      "",
      "",
      "",
      'prefix="p"',
      'prefix="p." prefixValues="true"',
      'prefix="r" prefixValues="false"',
    ]);
    return `<${random.pick(["property file", "property file", "loadproperties srcfile"])}="${index}.properties" ${prefix}/>`;
  };
  files["build.xml"] = project(random.join(1, 5, step));
  const name = random.pick(NAMES);
  return { files, defines: random.chance(0.3) ? { [name]: valueFor(random, name) } : {} };
}

/** Text made of the characters that the property syntax cares about. */
function syntax(random: Random): RandomBuild {
  const pieces = [
    "a",
    "b",
    "key",
    "=",
    ":",
    " ",
    "\t",
    "\f",
    "\n",
    "\n",
    "\r",
    "\r\n",
    "\\",
    "\\",
    "\\\n",
    "\\\r\n",
    "#",
    "!",
    "\\u0041",
    "\\n",
    "t",
    "0",
  ];
  return {
    files: {
      "build.xml": project('<property file="a.properties"/>'),
      "a.properties": random.join(0, 25, () => random.pick(pieces)),
    },
    defines: {},
  };
}

function patternOf(random: Random, depth: number): string {
  const atoms = ["a", "b", "A", ".", "\\d", "\\w", "\\s", "\\S", "[ab]", "[^a]", "[a-c&&[^b]]", "\\.", "-", "\\n", "é"];
  const piece = (): string => {
    if (random.chance(0.15)) return random.pick(["^", "$", "\\b", "\\B", "\\z", "\\Z", "\\A", "(?i)", "\\1"]);
    const isGroup = depth > 0 && random.chance(0.35);
    const atom = isGroup
      ? `${random.pick(["(", "(", "(?:", "(?>", "(?=", "(?!", "(?i:"])}${patternOf(random, depth - 1)})`
      : random.pick(atoms);
    return (
      atom + (random.chance(0.4) ? random.pick(["*", "+", "?", "{2}", "{0,2}"]) + random.pick(["", "", "?", "+"]) : "")
    );
  };
  return random.join(1, 3, piece) + (random.chance(0.2) ? `|${random.join(0, 2, piece)}` : "");
}

/** One regular expression, replacing in several texts. */
function regex(random: Random): RandomBuild {
  const pattern = patternOf(random, 2);
  const groups = Math.min(3, pattern.match(/\((?!\?)/g)?.length ?? 0);
  const replacement = `&lt;${Array.from({ length: groups + 1 }, (_, group) => `\\${group}`).join("|")}>`;
  const filter = `<replaceregex byline="false" pattern="${escaped(pattern).replaceAll("$", "$$$$")}" replace="${replacement}" flags="g${random.pick(["", "", "m", "s", "i"])}"/>`;
  const text = (): string =>
    escaped(random.join(1, 8, () => random.pick(["a", "a", "b", "A", "c", "1", " ", "\n", "\r", ".", "é"])));
  const load = (index: number): string =>
    `<loadresource property="r${index}"><string value="${text()}"/><filterchain>${filter}</filterchain></loadresource>`;
  return { files: { "build.xml": project(random.join(6, 6, load)) }, defines: {} };
}

/** Filesets with random patterns over a random tree. */
function filesets(random: Random): RandomBuild {
  const path = (parts: string[]): string =>
    Array.from({ length: random.between(1, 3) }, () => random.pick(parts)).join("/");
  const files = Object.fromEntries(
    Array.from({ length: 8 }, () => [`t/${path(["a", "b", "ab", "A", "CVS"])}${random.pick([".x", ".y", ".x~"])}`, ""]),
  );
  const patterns = (): string =>
    random.join(
      0,
      2,
      () => `${path(["a", "b", "*", "**", "**", "a*", "?", "*.x", "*b*"])}${random.pick(["", "", "/"])},`,
    );
  const set = (index: number): string =>
    `<${random.pick(["fileset", "dirset"])} id="s${index}" dir="t" includes="${patterns()}" excludes="${patterns()}" casesensitive="${random.chance(0.8)}"/><property name="s${index}" refid="s${index}"/>`;
  return { files: { ...files, "build.xml": project(random.join(5, 5, set)) }, defines: {} };
}

export const FOLDERS = ["d", "d/e", "o"];
export const FILES = ["a", "b", "d/a", "d/b", "d/e/a", "o/a"];

/** Every step says what to do with a newer file, as the two runs happen at different times. */
export function fileStep(random: Random, spell = (path: string): string => path): string {
  const file = (): string => spell(`w/${random.pick(FILES)}`);
  const folder = (): string => spell(`w/${random.pick(FOLDERS)}`);
  const set = (): string =>
    `<fileset dir="${folder()}" includes="${random.pick(["*", "**", "**/a", "e/"])}" erroronmissingdir="false"/>`;
  const lenient = 'overwrite="true" failonerror="false"';
  const steps = [
    () => `<mkdir dir="${folder()}"/>`,
    () => `<delete dir="${folder()}"/>`,
    () => `<delete file="${file()}"/>`,
    () => `<delete includeemptydirs="${random.chance(0.5)}">${set()}</delete>`,
    () => `<touch file="${file()}" mkdirs="true"/>`,
    () => `<echo file="${file()}" append="${random.chance(0.5)}">k=@T@${random.between(1, 9)}\n</echo>`,
    () => `<copy file="${file()}" tofile="${file()}" ${lenient}/>`,
    () =>
      `<copy todir="w/c" flatten="false" ${lenient}>${set()}<filterset><filter token="T" value="t"/></filterset></copy>`,
    () => `<move file="${file()}" tofile="${file()}" ${lenient}/>`,
    () => `<move todir="w/m" ${lenient}>${set()}</move>`,
    () => `<concat destfile="w/all" append="${random.chance(0.5)}"><sort>${set()}</sort></concat>`,
    () => `<replace dir="w" token="k" value="kk"/>`,
    () => `<replaceregexp match="\\d" replace="[\\0]" flags="g">${set()}</replaceregexp>`,
    () => '<propertyfile file="n"><entry key="n" type="int" operation="+" default="0"/></propertyfile>',
  ];
  return random.pick(steps)();
}

/** Sets a property from what `fileStep` may have changed. */
export function lookAtFiles(random: Random, property: string): string {
  return random.pick([
    `<loadfile property="${property}" srcfile="w/${random.pick([...FILES, "all", "c/a", "m/a"])}" quiet="true"/>`,
    `<available property="${property}" file="w/${random.pick([...FILES, ...FOLDERS])}"/>`,
    `<pathconvert property="${property}"><sort><union><fileset dir="w"/><dirset dir="w"/></union></sort></pathconvert>`,
    `<property file="n" prefix="${property}"/>`,
  ]);
}

/** Steps that change files, some in a called target, and between them steps that look at the files. */
function rehearsals(random: Random): RandomBuild {
  const step = (index: number): string =>
    (random.chance(0.15) ? '<ant antfile="called.xml" target="t"/>' : fileStep(random)) +
    lookAtFiles(random, `r${index}`);
  const present = FILES.filter(() => random.chance(0.6));
  const files = {
    ...Object.fromEntries(present.map((name) => [`w/${name}`, `k=${name}0\n`])),
    "w/kept": "",
    "called.xml": project(`<target name="t">${fileStep(random)}</target>`),
    "build.xml": project(random.join(2, 8, step)),
  };
  return { files, defines: {} };
}

export const GENERATORS: Record<string, (random: Random) => RandomBuild> = {
  chain,
  syntax,
  regex,
  filesets,
  rehearsals,
};
