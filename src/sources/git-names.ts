// Where the disk ignores letter case, a build may spell a file otherwise than git stores it.

type Names = ReadonlyMap<string, unknown>;

const spellingsByTree = new WeakMap<Names, Map<string, string>>();

/** Every file and folder of a tree, by its name in lower case. */
function spellingsIn(tree: Names): Map<string, string> {
  const spellings = new Map<string, string>();
  for (const file of tree.keys()) {
    let name = file;
    while (name !== "" && !spellings.has(name.toLowerCase())) {
      spellings.set(name.toLowerCase(), name);
      name = name.slice(0, Math.max(0, name.lastIndexOf("/")));
    }
  }
  return spellings;
}

/** The name as the tree spells it, or as it is if the tree has nothing of that name. */
export function spellAsStored(tree: Names, name: string): string {
  if (tree.has(name)) return name;
  const spellings = spellingsByTree.get(tree) ?? spellingsIn(tree);
  spellingsByTree.set(tree, spellings);
  return spellings.get(name.toLowerCase()) ?? name;
}
