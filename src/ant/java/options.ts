/** The `-Dname=value` words in a variable of JVM options, where quotes may hold a word together. */
export function definesInOptions(options = ""): Map<string, string> {
  const words = (options.match(/(?:[^\s"']|"[^"]*"|'[^']*')+/g) ?? []).map((word) =>
    word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"),
  );
  const defines = new Map<string, string>();
  for (const word of words) {
    const [, name, value = ""] = /^-D([^=]+)(?:=(.*))?$/s.exec(word) ?? [];
    if (name) defines.set(name, value);
  }
  return defines;
}
