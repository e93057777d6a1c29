import { entryRule } from "./rule.ts";

export const eatenDollar = entryRule("eaten-dollar", (written, { name }) => {
  // $${ is how a reference is kept as text, and four in a row show that the doubling is known.
  const index = written.search(/(?<!\$)\$\$\$?(?![${])/);
  if (index < 0) return undefined;
  const message = `$$ in "${name}" stands for one $, so the value loses the other`;
  return {
    index,
    message,
    remedy: "If each is meant, write twice as many: $$$$ gives $$. A single $ needs no doubling.",
  };
});
