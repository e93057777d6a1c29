import { parse } from "node:path";
import type { ExpandedElement } from "../expanded-element.ts";

/** A path that a step may change. */
export interface Reach {
  path: string;
  /** Whether it may also change what lies inside. */
  isDeep: boolean;
  /** Set if the step may just as well only read it. */
  isGuess?: boolean;
  /** Set for a word that counts only if there is such a file. */
  mayBeNoPath?: boolean;
  /** Set if the step's attributes tell which of the files inside it changes. */
  only?: Selection | undefined;
}

/** Some of the files inside a folder. */
export interface Selection {
  /** Takes a path below the folder, with forward slashes. */
  holds(name: string): boolean;
  /** Which paths the step may make: none, those that it holds, or others too, such as the folders on their way. */
  adds: "none" | "held" | "others";
}

export const exactly = (...paths: (string | undefined)[]): Reach[] =>
  paths.flatMap((path) => (path ? { path, isDeep: false } : []));

export const withContents = (...paths: (string | undefined)[]): Reach[] =>
  exactly(...paths).map(({ path }) => ({ path, isDeep: true }));

/** A project's files may lie anywhere, as in the folder above or the user's home. */
export const everyPath = ({ project }: ExpandedElement): Reach[] => withContents(parse(project.baseDir).root);
