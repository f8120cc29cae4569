import { hornEngine } from "@trudy/engine-horn";
import fc from "fast-check";
import { expect, test } from "vitest";
import { boundedEngine, boundedEngineWith } from "./engine.js";
import { brokenQueries } from "./testing/concrete-search.js";
import { randomModel } from "./testing/random-model.js";
import { modelOf, resultsOf } from "./testing/verdicts.js";

const unreduced = boundedEngineWith({ symmetry: false, prefix: false, flows: false, earlyCheck: false });
const verdictsOf = (...args) => resultsOf(...args).map(({ verdict }) => verdict);
const runs = (share) => ({ numRuns: Math.ceil(share * fc.readConfigureGlobal().numRuns) });

/** Counts verdicts, to show that a comparison has met both. */
function expectBothOften(verdicts) {
  for (const verdict of ["holds", "fails"]) {
    expect(verdicts.filter((other) => other === verdict).length).toBeGreaterThan(verdicts.length / 10);
  }
}

test("agrees with an exhaustive concrete search, with and without reductions", () => {
  const compared = [];
  let missed = 0;
  const shape = { threads: 2, steps: 4, inputs: 2, rich: false, replications: [""], choices: true };
  fc.assert(
    fc.property(randomModel(shape), (text) => {
      const model = modelOf(text);
      const broken = brokenQueries(model, 3000);
      if (!broken) return;
      // The search builds messages one layer deep, so it misses a few attacks. Ours have passed the same replay.
      const verdicts = verdictsOf(boundedEngine, model);
      const expected = verdicts.map((verdict, index) => (broken.has(index) || verdict === "fails" ? "fails" : "holds"));
      expect(verdicts).toEqual(expected);
      expect(verdictsOf(unreduced, model)).toEqual(expected);
      compared.push(...expected);
      missed += expected.filter((verdict) => verdict === "fails").length - broken.size;
    }),
    runs(0.4),
  );
  expect(missed).toBeLessThan(compared.length / 50);
  expectBothOften(compared);
});

test("decides larger finite processes, the same with and without reductions", () => {
  const compared = [];
  const shape = { threads: 3, steps: 4, inputs: 4, rich: true, replications: ["", "", "!^2"], choices: true };
  fc.assert(
    fc.property(randomModel(shape), (text) => {
      const model = modelOf(text);
      const [reduced, plain] = [boundedEngine, unreduced].map((engine) => resultsOf(engine, model, { effort: 20_000 }));
      reduced.forEach(({ verdict, reason }, i) => {
        if (verdict === "unknown") expect(reason).toContain("cancelled");
        else if (plain[i].verdict !== "unknown") expect(verdict).toBe(plain[i].verdict);
        compared.push(verdict);
      });
    }),
    runs(0.3),
  );
  expectBothOften(compared);
});

/** Checks that the two engines agree wherever both decide, and returns those verdicts. */
function sharedVerdicts(model, hornEffort, boundedEffort) {
  const horn = verdictsOf(hornEngine, model, { effort: hornEffort });
  return verdictsOf(boundedEngine, model, { effort: boundedEffort }).flatMap((verdict, i) => {
    if (verdict === "unknown" || horn[i] === "unknown") return [];
    expect(verdict).toBe(horn[i]);
    return [verdict];
  });
}

test("never contradicts the Horn engine", () => {
  const compared = [];
  const shape = { threads: 3, steps: 4, inputs: 4, rich: true, replications: ["", "", "!", "!^2"], choices: true };
  fc.assert(
    fc.property(randomModel(shape), (text) => {
      compared.push(...sharedVerdicts(modelOf(text), 4000, 20_000));
    }),
    runs(0.4),
  );
  expectBothOften(compared);
});

test("never contradicts the Horn engine when that has lemmas and goes by induction", () => {
  const compared = [];
  const shape = { threads: 3, steps: 3, inputs: 3, rich: false, replications: ["", "!^2"], choices: false };
  const lemmas = `set inductionQueries = true. lemma x: bitstring, y: bitstring;
    event(e1(x)) ==> event(e2(y)); event(e2(x)) && event(e3(y)) ==> x = y; attacker(senc(x, k)) ==> event(e2(x));
    table(t(x)) ==> x = a || attacker(x) [induction, fullSat].`;
  fc.assert(
    fc.property(randomModel(shape), (text) => {
      compared.push(...sharedVerdicts(modelOf(text.replace("\nquery", `\n${lemmas}\nquery`)), 6000, 6000));
    }),
    runs(0.1),
  );
  expectBothOften(compared);
});
