import { describe, expect, it } from "vitest";
import { verdictsOf } from "../testing/verdicts.js";

/** The sides differ just if the attacker can make the process send `m`. */
function verdict(process: string) {
  const declarations = "free a, b, c0, c1, c2, c3. free k, s1, s2, s3 [private]. fun h/1.";
  return verdictsOf("m.dps", `${declarations} let P(m) = ${process}. query trace_equiv(P(a), P(b)).`)[0];
}

describe("a block does not stand for the traces without it", () => {
  it.each([
    [
      "if an earlier input can stop it, in a case that is already covered",
      `in(c0, y); (
        (in(c1, x); if x = y then 0 else if x = a then out(c1, h(k))) |
        (in(c2, z); if y = a then out(c2, m)))`,
    ],
    [
      "if an earlier input can put it in a case that gives the attacker nothing",
      `out(c0, h((k, a))); in(c0, y); (
        (in(c1, x1); in(c1, x2); if (x1, x2) = (a, a) then out(c1, h((k, y))) else if x2 = y then out(c1, a)) |
        (in(c2, z); if y = a then out(c2, m)))`,
    ],
    [
      "if its thread forgets the input for which an earlier block was put off",
      `in(c0, z); (
        (in(c1, y); out(c1, h(k)); in(c1, x);
          if x = a then out(c1, h(s3)) else if x = s2 then if y = s1 then out(c1, m)) |
        (in(c2, u); out(c2, s1)) |
        (in(c3, v); if z = a then out(c3, s2)))`,
    ],
    [
      "if it was put off, and a test after its output leaves it needing nothing late",
      `in(c0, z); (
        (in(c1, x); out(c1, a); if x = a then out(c1, h(s3)) else if x = s2 then out(c1, m)) |
        (in(c2, u); out(c2, s1)) |
        (in(c3, v); if z = a then out(c3, s2)))`,
    ],
    [
      "if its thread forgets a name that another gives away",
      `new n; (
        (in(c1, y); out(c1, h((k, y)))) |
        (in(c2, x); if x = a then (out(c2, a); in(c2, u)) else if x = h((k, n)) then out(c2, m)) |
        (in(c3, v); out(c3, n)))`,
    ],
  ])("%s", (_, process) => {
    expect(verdict(process)).toBe("fails");
  });
});
