import { literalPattern } from "../ant/java/strings.ts";

const ANY_FOLDER = "((?:[A-Za-z]:)?/[^\\n]*?)";

const slashed = (text: string): string => text.replaceAll("\\", "/");

/** The pairs of our folder and another that would turn `fresh` into `stored`. Empty if there are none. */
function movesBetween(fresh: string, stored: string, ours: RegExp): [ours: string, theirs: string][] {
  // Splitting at a group leaves the folders at the odd indexes.
  const parts = slashed(fresh).split(ours);
  const folders = parts.filter((_, index) => index % 2 === 1);
  const pattern = parts.filter((_, index) => index % 2 === 0).map(literalPattern);
  // Only the first use of a folder is free, which also keeps a long classpath from backtracking.
  const distinct = [...new Set(folders)];
  const slots = folders.map((folder, index) =>
    folders.indexOf(folder) === index ? ANY_FOLDER : `(?:\\${distinct.indexOf(folder) + 1})`,
  );
  const match = new RegExp(`^${pattern.map((text, index) => text + (slots[index] ?? "")).join("")}$`).exec(
    slashed(stored),
  );
  return match ? distinct.map((folder, index) => [folder, match[index + 1] as string]) : [];
}

/**
 * The keys whose stored value differs only because it was made in another checkout or home folder.
 * Each of `folders` must stand for one and the same folder throughout: the one that most values agree on.
 */
export function relocatedKeys(
  fresh: ReadonlyMap<string, string>,
  stored: ReadonlyMap<string, string>,
  folders: string[],
): Set<string> {
  const ours = new RegExp(`(${folders.map(slashed).map(literalPattern).join("|")})(?![\\w.-])`);
  const moves = [...fresh].map(([key, value]) => ({
    key,
    pairs: ours.test(slashed(value)) ? movesBetween(value, stored.get(key) ?? "", ours) : [],
  }));
  const agreed = new Map(
    folders.map(slashed).map((folder) => {
      const votes = new Map<string, number>();
      for (const [from, to] of moves.flatMap(({ pairs }) => pairs))
        if (from === folder) votes.set(to, (votes.get(to) ?? 0) + 1);
      // A folder that stands in a stored value as it is here shows that the snapshot was made here.
      if (votes.has(folder) || [...votes.keys()].every((to) => to.startsWith(`${folder}/`))) return [folder, folder];
      return [folder, [...votes].sort((a, b) => b[1] - a[1] || a[0].length - b[0].length)[0]?.[0]];
    }),
  );
  const isRelocated = ({ pairs }: (typeof moves)[number]): boolean =>
    pairs.length > 0 && pairs.every(([from, to]) => agreed.get(from) === to);
  return new Set(moves.filter(isRelocated).map(({ key }) => key));
}
