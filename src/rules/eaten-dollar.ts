import { scanBuildFile } from "../ant/uses/scan.ts";
import { warning } from "../diagnostics/diagnostic.ts";
import { looksSecret } from "../diagnostics/secrets.ts";
import { entryRule, type Rule } from "./rule.ts";

/** $${ is how a reference is kept as text, and four in a row show that the doubling is known. */
const EATEN = /(?<!\$)\$\$\$?(?![${])/;
const REMEDY = "If each is meant, write twice as many: $$$$ gives $$. A single $ needs no doubling.";

const messageFor = (name: string): string => `$$ in "${name}" stands for one $, so the value loses the other`;

const inEntries = entryRule("eaten-dollar", (written, { name }) => {
  const index = written.search(EATEN);
  return index < 0 ? undefined : { index, message: messageFor(name), remedy: REMEDY };
});

export const eatenDollar: Rule = function* (input) {
  yield* inEntries(input);
  // In a build file, $$ is the escape that Ant's manual teaches, and so is meant. But a password is pasted as it is.
  for (const { name, value = "", place } of input.resolution.buildFiles.flatMap((root) => scanBuildFile(root).writes))
    if (EATEN.test(value) && looksSecret(name))
      yield warning("eaten-dollar", messageFor(name), REMEDY, { place, property: name });
};
