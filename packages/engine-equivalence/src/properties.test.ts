import { Budget } from "@trudy/engine";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { equivalenceEngine } from "./engine.js";
import { milestonesOf } from "./testing/milestones.js";
import { hasSmallAttack } from "./testing/naive-equivalence.js";
import { equalSessions, locks } from "./testing/random-locks.js";
import {
  NIL,
  akissText,
  deepsecText,
  randomDice,
  randomPairs,
  rename,
  type Proc,
  type Shape,
} from "./testing/random-processes.js";
import { ALL, NONE, modelOf, verdictsOf } from "./testing/verdicts.js";

/** A random process whose search is longer is left out. */
const MAX_STEPS = 1000;

const verdict = (pair: readonly [Proc, Proc], reductions = ALL) =>
  verdictsOf("m.dps", deepsecText(pair), reductions)[0];
const runs = (share: number) => ({ numRuns: Math.ceil(share * (fc.readConfigureGlobal().numRuns ?? 100)) });
const anyPair = fc.oneof(
  ...(["own", "shared", "mixed"] as const).map((channels) => randomPairs({ channels, threads: 2, rounds: 2 })),
);

/** Checks a property that gives a verdict, and that both verdicts came up. */
function forBothVerdicts<T>(inputs: fc.Arbitrary<T>, share: number, check: (input: T) => string | undefined) {
  const seen = new Set<string | undefined>();
  fc.assert(
    fc.property(inputs, (input) => void seen.add(check(input))),
    runs(share),
  );
  expect([...seen].sort()).toEqual(["fails", "holds"]);
}

describe("on random processes", () => {
  it("finds every attack that a search of small recipes finds", () => {
    forBothVerdicts(randomPairs({ channels: "mixed", threads: 2, rounds: 1 }), 1, (pair) => {
      const found = verdict(pair);
      if (found !== "fails") expect(hasSmallAttack(pair), deepsecText(pair)).toBe(false);
      return found;
    });
  });

  it("proves a process equivalent to itself, with no reduction to notice that", () => {
    fc.assert(
      fc.property(anyPair, ([process]) => verdict([process, process], NONE) === "holds"),
      runs(0.4),
    );
  });

  it("gives the same verdict with the sides swapped, the names changed and the threads reordered", () => {
    forBothVerdicts(anyPair, 0.5, ([first, second]) => {
      const found = verdict([first, second]);
      const swaps: Record<string, string> = { k: "l", l: "k" };
      const renamed = rename(second, (name) => swaps[name] ?? name.replace(/^n(\d)/, "m$1"));
      const reordered = first.kind === "parallel" ? { ...first, parts: first.parts.toReversed() } : first;
      expect([verdict([second, first]), verdict([first, renamed]), verdict([reordered, second])]).toEqual([
        found,
        found,
        found,
      ]);
      return found;
    });
  });

  it("gives the same verdict with no reduction", () => {
    forBothVerdicts(anyPair, 1, (pair) => {
      expect(verdict(pair), deepsecText(pair)).toBe(verdict(pair, NONE));
      return verdict(pair);
    });
  });

  it("puts a block off whenever a later output could serve it", () => {
    const shape: Shape = { channels: "own", threads: 4, rounds: 2, tight: true };
    forBothVerdicts(randomPairs(shape), 1.5, (pair) => {
      const found = verdict(pair);
      if (found !== "fails") expect(verdict(pair, { ...NONE, blocks: true }), deepsecText(pair)).toBe(found);
      return found;
    });
  });

  it.each([
    ["threads share inputs and names, and have chains of else", locks],
    ["sessions are equal", equalSessions],
  ])("gets as far with all the reductions of blocks as with none, where %s", (_, generate) => {
    fc.assert(
      fc.property(randomDice.map(generate), (process) => {
        const expected = milestonesOf(process, { ...NONE, blocks: true }, MAX_STEPS);
        fc.pre(expected !== undefined);
        for (const reductions of [ALL, { ...NONE, blocks: true, visits: true }])
          expect(milestonesOf(process, reductions, Infinity), deepsecText([process, NIL])).toEqual(expected);
      }),
      runs(0.6),
    );
  });

  it("holds in all its parts just when it holds as a whole", () => {
    forBothVerdicts(randomPairs({ channels: "shared", threads: 2, rounds: 2 }), 0.3, (pair) => {
      const model = modelOf("m.dps", deepsecText(pair));
      const parts = [0, 1, 2].flatMap((index) => [
        ...equivalenceEngine.run({ model, queries: [0], sessions: 1, part: { index, count: 3 } }, new Budget()),
      ]);
      const verdicts = parts.flatMap((event) => (event.kind === "claim" ? [event.verdict] : []));
      expect(verdicts.every((found) => found === "holds") ? "holds" : "fails").toBe(verdict(pair));
      return verdict(pair);
    });
  });

  it("orders Akiss's relations, whatever the reductions", () => {
    const inputs = fc.tuple(
      randomPairs({ channels: "mixed", threads: 2, rounds: 2 }),
      fc.constantFrom("||", "::", ">>"),
    );
    forBothVerdicts(inputs, 0.4, ([pair, operator]) => {
      const ask = (question: string, reductions = ALL) =>
        verdictsOf("m.api", akissText(pair, question, operator), reductions)[0];
      const coarse = ask("equivalentct");
      expect(ask("equivalentct", NONE)).toBe(coarse);
      if (ask("equivalentft") === "holds") expect([coarse, ask("includedft")]).toEqual(["holds", "holds"]);
      if (coarse === "holds") expect(ask("includedct")).toBe("holds");
      return coarse;
    });
  });
});
