// The parts that are written for speed, each held against the plain way to do the same.
import { expect, test } from "bun:test";
import fc from "fast-check";
import { Journal } from "../src/ant/journal.ts";
import { NO_USES, Store } from "../src/ant/store.ts";
import { Unknown } from "../src/ant/unknown.ts";
import { KeyOrder } from "../src/snapshot/key-order.ts";
import { stripOf } from "../src/snapshot/strip.ts";
import { variableNames } from "../src/snapshot/variable-names.ts";

const RUNS = { seed: 1, numRuns: 500 };
const soup = (...pieces) => fc.array(fc.constantFrom(...pieces), { maxLength: 4 }).map((parts) => parts.join(""));
const many = (item, maxLength) => fc.array(item, { maxLength, size: "max" });

test("keys are ordered as by a stable sort, are found by their start, and each repeat leads to its first", () => {
  const key = soup("a", "b", "A_LONG_START_", "\x01", "\x7f", "\x80", "é", "\uffff", "😀");
  const lists = fc.oneof(many(key, 8), many(key, 200), fc.uniqueArray(key, { maxLength: 60, size: "max" }));
  const holds = (keys) => {
    const order = new KeyOrder(stripOf(keys));
    expect([...order.positions]).toEqual([...keys.keys()].sort((a, b) => (keys[a] > keys[b]) - (keys[a] < keys[b])));
    for (const start of ["a", "A_LONG", "é"])
      expect(order.startingWith(start)).toEqual([...order.positions].filter((at) => keys[at].startsWith(start)));
    const firsts = keys.map((each, position) => [position, keys.indexOf(each)]);
    expect(order.repeats()).toEqual(new Map(firsts.filter(([position, first]) => position !== first)));
  };
  fc.assert(fc.property(lists, holds), { ...RUNS, examples: [[Array(20).fill("a")], [Array(20).fill("é")]] });
});

test("variable names follow MicroProfile Config's rule", () => {
  const name = soup(..."09azAZ/:@[`{._\0\nßšé", "😀", "\ud83d", "\ude00");
  const plainly = (each) =>
    each
      .replace(/[^A-Za-z0-9]/gu, "_")
      .toUpperCase()
      .replace(/^\d/, "_$&");
  fc.assert(
    fc.property(many(name, 20), (names) => {
      const variables = variableNames(names, "p_", names.length > 0 ? ["own"] : []);
      expect(names.map((_, position) => variables.at(position))).toEqual(
        names.map((each, position) => (position === 0 ? "own" : `p_${plainly(each)}`)),
      );
    }),
    RUNS,
  );
});

test("offering a file's writes at once leaves the store as offering them in turn does", () => {
  const name = fc.constantFrom(..."abcdefghijkl");
  const kind = fc.constantFrom("file", "file", "takenBack", "override", "unset", "local", "withhold");
  const steps = many(fc.tuple(kind, fc.uniqueArray(name, { minLength: 1, maxLength: 8 })), 8);
  const outcome = (script, load) => {
    const journal = new Journal();
    const store = new Store(journal, (each) => (each === "l" ? "built in" : undefined));
    const write = (each, value) => ({ name: each, value, step: { kind: "task" }, uses: NO_USES });
    store.scoped(() => {
      for (const [index, [what, names]] of script.entries()) {
        const file = () => {
          // Resolving a file looks each of its names up first.
          for (const each of names) store.get(each);
          load(store, new Map(names.map((each) => [each, write(each, `${index}`)])));
        };
        if (what === "file") file();
        if (what === "takenBack") journal.capture(file);
        if (what === "override") store.override(write(names[0], `${index}`));
        if (what === "unset") store.unset(names[0]);
        if (what === "local") store.declareLocal(names[0]);
        if (what === "withhold") store.offer({ ...write(names[0], new Unknown("a step")), maybeUnset: true });
      }
    });
    const { properties, writes } = store;
    return { writes, held: properties.filter(() => true), size: properties.size };
  };
  const inTurn = (store, writes) => writes.forEach((write) => void store.offer(write));
  fc.assert(
    fc.property(steps, (script) => {
      expect(outcome(script, (store, writes) => store.offerAll(writes))).toEqual(outcome(script, inTurn));
    }),
    RUNS,
  );
});
