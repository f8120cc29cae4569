import { describe, expect, test } from "vitest";
import { claimsOn, modelOf, verdictsOn } from "../testing/claims.js";

function cases(table) {
  test.each(table)("%s: %s", (verdicts, text) => expect(verdictsOn(text)).toBe(verdicts));
}

describe("numbers", () =>
  cases([
    ["holds", "query event(A). process in(c, u: nat); if u < 2 && u <> 0 && u <> 1 then event A"],
    ["holds", "query event(A). process in(c, u: nat); if u + 1 >= u then 0 else event A"],
    ["fails", "query event(A). process in(c, (u: nat, v: nat)); if u > v + 3 && v > 5 && u <> 10 then event A"],
    ["holds", "query event(A). process in(c, u: nat); let v = u - 3 in 0 else if u > 2 then event A"],
    ["fails", "query event(A). process in(c, u: nat); let v = (u > 3) in 0 else event A"],
    ["holds", "set ignoreTypes = false. query event(A). process in(c, u: nat); let v = (u > 3) in 0 else event A"],
    [
      "fails",
      "set ignoreTypes = false. query event(A). process in(c, u: nat); let v = u - 3 in 0 else if u <> 0 && u <> 1 then event A",
    ],
    ["fails", "query event(N(n)) ==> is_nat(n). process in(c, u: nat); event N(u)"],
    ["holds", "query event(N(n)) ==> n < m. process in(c, u: nat); if u >= 0 then event N(u)"],
    ["holds", "query event(N(n)) ==> n = 0 || n = 1. process in(c, u: nat); if u < 2 then event N(u)"],
    ["fails", "query event(N(n)) ==> n = 0. process in(c, u: nat); if u >= 0 then event N(u)"],
    [
      "holds fails",
      "query event(N(n)) && n > 4; event(N(n)) && n > 3. process in(c, u: nat); if u < 5 then event N(u)",
    ],
    [
      "holds fails",
      `query event(M(m, n)) ==> m < n || m >= n; event(M(m, n)) ==> m < n || m > n.
       process in(c, (u: nat, v: nat)); if is_nat(u) && is_nat(v) then event M(u, v)`,
    ],
    [
      "holds",
      "query event(N(0)). process out(d, 1) | !in(d, u: nat); in(c, v: nat); if v > u then event N(v); out(d, v)",
    ],
  ]));

describe("time variables", () =>
  cases([
    ["holds", "query event(A)@i && event(B)@j ==> i < j. process event A; event B"],
    [
      "fails fails",
      "query event(A)@i && event(B)@j ==> i < j; event(A)@i && event(B)@j ==> i > j. process event A | event B",
    ],
    ["fails", "query event(A)@i && event(B)@j ==> i < j. process !(event A; event B)"],
    ["holds", "query event(A)@i && event(B)@j ==> i < j || j < i. process event A | event B"],
    ["holds", "query event(A)@i && event(A)@j ==> i = j. process event A"],
    ["fails", "query event(A)@i && event(A)@j ==> i = j. process !event A"],
    ["fails holds", "query event(A)@i ==> event(A)@j && j < i; event(A)@i ==> event(A)@j && j <= i. process event A"],
    ["holds", "query event(A) ==> event(B)@i && event(C)@j && i < j. process event B; event C; event A"],
    ["fails", "query event(A) ==> event(B)@i && event(C)@j && i < j. process event C; event B; event A"],
    ["holds", "query event(A) ==> event(B)@i && event(B)@j && i <> j. process event B; event B; event A"],
    ["fails", "query event(A) ==> event(B)@i && event(B)@j && i <> j. process event B; event A"],
    ["holds", "query event(A)@i && attacker(s)@j ==> i < j. process event A; out(c, s)"],
    ["fails", "query event(A)@i && attacker(s)@j ==> i < j. process out(c, s); event A"],
    ["holds", "query attacker(s)@i ==> attacker(k)@j && j < i. process out(c, enc(s, k)) | out(c, k)"],
    ["unknown", "query attacker(s)@i ==> attacker(s)@j && j < i. process out(c, s); phase 1; 0"],
    [
      "holds",
      "query inj-event(E(x))@i ==> inj-event(F(x))@j && j < i. process !new u: bitstring; event F(u); event E(u)",
    ],
  ]));

describe("other facts in conclusions", () =>
  cases([
    [
      "holds fails",
      "query event(A) ==> mess(d, a); event(A) ==> mess(d, b). process out(d, a) | in(d, u: bitstring); event A",
    ],
    ["holds", "query event(A) ==> table(t(a)). process insert t(a) | get t(u) in event A"],
    ["fails", "query event(A) ==> table(t(a)). process insert t(a) | event A"],
    ["holds", "query attacker(s) ==> attacker(k). process out(c, enc(s, k)) | out(c, k)"],
    ["fails", "query event(A) ==> attacker(s). process out(c, s) | event A"],
    ["holds", "query event(E(x)) ==> x <> h(y). process event E(h(a))"],
    ["holds", "pred p(bitstring). clauses p(a). query event(E(x)) ==> p(x). process event E(a)"],
    ["fails", "pred p(bitstring). clauses p(a). query event(E(x)) ==> p(x). process event E(b)"],
  ]));

test("the attacker need not hear what two threads exchange on a public channel, unless the model says so", () => {
  const text = "query event(E(x)) ==> attacker(x). process out(c, s) | in(c, u: bitstring); event E(u)";
  expect(verdictsOn(text)).not.toBe("holds");
  expect(verdictsOn(`set privateCommOnPublicTerms = false. ${text}`)).toBe("holds");
});

describe("terms of a conclusion that an equation may reduce", () => {
  const CIPHER = `fun lock(bitstring, bitstring): bitstring. fun open(bitstring, bitstring): bitstring.
    equation forall x, y: bitstring; open(lock(x, y), y) = x; forall x, y: bitstring; lock(open(x, y), y) = x.
    fun encode(nat): bitstring [typeConverter].`;
  const NESTED = "in(c, u: bitstring); event B; event E(u)";
  const PAIR = "in(c, (u: bitstring, v: bitstring)); event E((u, v))";
  test.each([
    ["fails", `query event(E(x)) ==> y = open(x, b) && (event(B) ==> y <> a). process ${NESTED}`],
    ["holds", `query event(E(x)) ==> y = open(x, k) && (event(B) ==> y <> a). process ${NESTED}`],
    ["fails", `query event(E((x, y))) ==> x <> lock(y, k). process out(c, open(a, k)) | ${PAIR}`],
    ["holds", `query event(E((x, y))) ==> x <> lock(y, k). process out(c, open(s, k)) | ${PAIR}`],
    [
      "fails",
      `query event(E((x, y))) ==> x <> lock(y, b).
       process in(c, (u: nat, v: bitstring)); if u >= 0 then event E((encode(u), v))`,
    ],
  ])("%s: %s", (verdict, text) => expect(verdictsOn(`${CIPHER} ${text}`)).toBe(verdict));
});

describe("sync", () =>
  cases([
    ["holds", "query event(A). process (sync 1; event A) | (in(c, =s); sync 1)"],
    ["fails", "query event(A). process (sync 2; event A) | (in(c, =a); sync 1) | (sync 1; sync 2)"],
    ["holds", "query event(A). process (sync 2; event A) | (in(c, =s); sync 1)"],
    ["holds", "query event(A) ==> event(B). process (sync 1; event A) | (event B; sync 1)"],
    ["fails", "query event(A). process (if a = b then sync 1 [T] else sync 1 [T]) | (sync 1; event A)"],
    ["holds", "query event(A). process (if a = b then sync 1 else sync 1) | (sync 1; event A)"],
  ]));

describe("public variables", () =>
  cases([
    [
      "fails holds",
      "query secret v public_vars u; secret v. process new u: bitstring; new v: bitstring; out(c, enc(v, u))",
    ],
    ["holds", "query attacker(new v) public_vars u. process new u: bitstring; new v: bitstring; out(c, enc(u, v))"],
    ["fails", "set attacker = passive. query attacker(s) public_vars u. process let u = s in 0"],
  ]));

test("a proof says whether it is vacuous", () => {
  const model = modelOf(
    "query event(A) ==> event(B); event(C) ==> event(B). process event B; event C; in(c, =k); event A",
  );
  expect(claimsOn(model).map(({ vacuous }) => vacuous)).toEqual([true, false]);
});

test.each([
  ["out(c, enc(enc(s, k), k)) |\n in(c, u: bitstring); out(c, dec(u, k))", "the input at line 6 twice"],
  ["out(d, a) | in(d, =a);\n in(d, =a); out(c, s)", "no thread is left to send the message for the input at line 6"],
  ["\n out(d, a); out(c, s)", "no thread receives the output at line 6"],
  ["insert t(a);\n get t(u) in 0 else out(c, s)", "a row matches the `get` at line 6"],
])("an unknown names the step that no run allows: %s", (process, reason) => {
  const [claim] = claimsOn(modelOf(`query attacker(s). process ${process}`));
  expect(claim.reason).toContain(reason);
  expect(claim.suspicion).not.toEqual([]);
});
