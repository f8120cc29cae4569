import { describe, expect, it, vi } from "vitest";
import { ALL, verdictsOf } from "../testing/verdicts.js";
import { Stepper } from "./stepper.js";

const DECLARATIONS = `free a, b, c, c0, c1, c2, c3, c4, c5, c6, c7, c8. free k, l, s1, s2, s3 [private].
fun h/1. fun senc/2. reduc sdec(senc(x, y), y) -> x.`;

function verdict(macros: string, first: string, second: string, reductions = ALL) {
  return verdictsOf("m.dps", `${DECLARATIONS} ${macros} query trace_equiv(${first}, ${second}).`, reductions)[0];
}

/** Either state may be the one that the search meets first. */
const eitherWay = (one: string, other: string) => [
  `in(c, x); if x = a then (${one}) else (${other})`,
  `in(c, x); if x = a then (${other}) else (${one})`,
];

describe("a state does not stand for another", () => {
  it.each([
    [
      "whose input can use other outputs",
      "let T(y, m) = in(c, z); if y = s1 then out(c, m).",
      "out(c, s1); in(c, y); out(c, s2); T(y, m)",
      "out(c, s2); in(c, y); out(c, s1); T(y, m)",
    ],
    [
      "whose input can have more values",
      "let T(y, m) = out(c, s1); in(c, z); if y = b then out(c, m).",
      "in(c, y); T(y, m)",
      "in(c, y); if y = b then 0 else T(y, m)",
    ],
    [
      "in which a thread has another of two like names",
      "let T(n, m) = in(c, z); if z = n then out(c, m).",
      "new n; new o; out(c, n); out(c, h(o)); T(n, m)",
      "new n; new o; out(c, n); out(c, h(o)); T(o, m)",
    ],
  ])("%s", (_, macros, one, other) => {
    for (const process of eitherWay(one, other))
      expect(verdict(`${macros} let P(m) = ${process}.`, "P(a)", "P(b)")).toBe("fails");
  });

  it("whose outputs are reordered on one side only", () => {
    const test = "let T = in(c, z); if z = s1 then out(c, a).";
    const [straight, crossed] = ["out(c, s1); out(c, s2); T", "out(c, s2); out(c, s1); T"];
    for (const second of eitherWay(straight, crossed))
      expect(verdict(test, eitherWay(straight, straight)[0]!, second)).toBe("fails");
  });

  it.each(["if p = q then out(c, m)", "if p = q then 0 else out(c, m)"])("in which %s can be reached", (test) => {
    const macros = `let Source(d) = new n; out(d, senc(n, k)).
      let Relay(d) = in(d, x); let n = sdec(x, k) in new r; out(d, senc((n, r), l)).
      let P(m) = Source(c0) | Source(c1) | Relay(c2) | Relay(c3) | in(c, x); in(c, y);
        let (p, r1) = sdec(x, l) in let (q, r2) = sdec(y, l) in if r1 = r2 then 0 else ${test}.`;
    expect(verdict(macros, "P(a)", "P(b)")).toBe("fails");
  });
});

describe("a state that is skipped still counts for the races of the blocks before it", () => {
  const teller = "let Teller(n) = in(c2, u); out(c2, h((k, n))).";
  const asker = "let Asker(n, m) = in(c1, x); if x = a then out(c1, s3) else if x = h((k, n)) then out(c1, m).";

  it.each([
    ["by its outputs", "out(c1, s3); Teller(a)", "Asker(a, m) | Teller(a)"],
    ["by its outputs with other names", "Either(a, m)", "Either(b, m)"],
    [
      "by what its tests want",
      "out(c, a); in(c1, y); out(c1, s3); (Late(y, m) | Teller(a))",
      "out(c, a); ((in(c1, y); out(c1, s3); Late(y, m)) | Teller(a))",
    ],
  ])("%s", (_, one, other) => {
    const macros = `${teller} ${asker} let Late(y, m) = in(c1, z); if y = h((k, a)) then out(c1, m).
      let Either(which, m) = let t = which in new n;
        if t = a then (out(c1, s3); Teller(n)) else (Asker(n, m) | Teller(n)).`;
    for (const process of eitherWay(one, other))
      expect(verdict(`${macros} let P(m) = ${process}.`, "P(a)", "P(b)")).toBe("fails");
  });
});

it("takes equal sessions in few of the ways in which their messages can be matched", () => {
  const macros = `let Source(d) = new n; new r; out(d, senc((n, r), k)).
    let Relay(d) = in(d, x); let (n, o) = sdec(x, k) in new r; out(d, senc((n, r), l)).
    let Sink(d, m) = in(d, x); let (n, o) = sdec(x, l) in new r; out(d, senc((m, r), n)).
    let P(m) = ${[0, 3, 6].map((i) => `Source(c${i}) | Relay(c${i + 1}) | Sink(c${i + 2}, m)`).join(" | ")}.`;
  const [few, many] = [true, false].map((visits) => {
    const advance = vi.spyOn(Stepper.prototype, "advance");
    expect(verdict(macros, "P(a)", "P(b)", { ...ALL, visits })).toBe("holds");
    const steps = advance.mock.calls.length;
    advance.mockRestore();
    return steps;
  });
  expect(10 * few!).toBeLessThan(many!);
});
