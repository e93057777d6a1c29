import { warning } from "../diagnostics/diagnostic.ts";
import type { Rule } from "./rule.ts";

export const duplicateKey: Rule = function* ({ resolution }) {
  for (const { entries } of resolution.propertyFiles) {
    const last = new Map(entries.map((entry) => [entry.name, entry]));
    for (const entry of entries) {
      const { name } = entry;
      const winner = last.get(name);
      if (winner === entry) continue;
      const notes = [
        {
          place: winner,
          text: winner?.value === entry.value ? "it is given again here, with the same value" : "this later one counts",
        },
      ];
      yield warning(
        "duplicate-key",
        `"${name}" is given again later in this file, and there the last one wins`,
        "Keep one of them.",
        { place: entry, notes, property: name },
      );
    }
  }
};
