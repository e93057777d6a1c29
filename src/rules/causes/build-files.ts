import { basename, join } from "node:path";
import { BUILD_FILE_NAME } from "../../config/file.ts";
import { disk } from "../../sources/file-system.ts";
import { entriesInFolder, peek } from "../../sources/peek.ts";

const DEEPEST = 4;
const MOST_FOLDERS = 5000;
/** Folders whose builds are not the repository's own. */
const FOREIGN_FOLDER =
  /^(\..*|node_modules|vendor|third[-_]?party|target|nbproject|(src-)?tests?|testcases|test-?data|fixtures|examples?|samples?|demos?|templates?|docs?|resources)$/i;

/** Maven's pom.xml has a <project> too, but no <target>, <import> or <property name>. */
function isAntBuild(path: string): boolean {
  if (basename(path) === BUILD_FILE_NAME) return true;
  return basename(path) !== "pom.xml" && /<project[\s>][\s\S]*<(target|import|property)\s/.test(peek(disk, path));
}

/** The Ant build files in a folder and below it: the nearest first, and of those `build.xml`. */
export function findBuildFiles(top: string): string[] {
  const found: string[] = [];
  let level = [top];
  for (let depth = 0; depth <= DEEPEST; depth++) {
    const entries = level.flatMap((folder) => entriesInFolder(disk, folder).map((entry) => ({ ...entry, folder })));
    // Below the top, XML files are too many to open them all.
    const files = entries.filter(
      ({ kind, name }) => kind === "file" && name.endsWith(".xml") && (depth === 0 || /build/i.test(name)),
    );
    const usualFirst = files.toSorted(
      (a, b) => Number(b.name === BUILD_FILE_NAME) - Number(a.name === BUILD_FILE_NAME),
    );
    found.push(...usualFirst.map(({ folder, name }) => join(folder, name)).filter(isAntBuild));
    const folders = entries.filter(
      ({ kind, name, isLink }) => kind === "folder" && !isLink && !FOREIGN_FOLDER.test(name),
    );
    level = folders.slice(0, MOST_FOLDERS).map(({ folder, name }) => join(folder, name));
  }
  return found;
}
