import { describe, expect, test } from "vitest";
import { claimsOn, modelOf, verdictsOn } from "../testing/claims.js";

function cases(table) {
  test.each(table)("%s: %s", (verdicts, text) => expect(verdictsOn(text)).toBe(verdicts));
}

const ONCE = "event(E(x)) && event(E(y)) ==> x = y";
const ORACLE = "process out(c, enc(enc(s, k), k)) | !in(c, u: bitstring); event E(u); out(c, dec(u, k))";
const COUNTER = "process out(d, 0) | !in(d, u: nat); event N(u); out(d, u + 1)";

describe("restrictions", () =>
  cases([
    ["fails", `query attacker(s). ${ORACLE}`],
    ["holds", `restriction ${ONCE}. query attacker(s). ${ORACLE}`],
    ["holds", `restriction ${ONCE} [removeEvents]. query attacker(s). ${ORACLE}`],
    ["unknown", `restriction ${ONCE} [noneSat, noneVerif]. query attacker(s). ${ORACLE}`],
    ["fails", "restriction event(A) ==> event(C). query event(A). process event A | event C"],
    ["unknown", "restriction event(A) ==> event(C). query event(A). process event A; event C"],
    ["fails", "restriction event(A) ==> table(t(a)). query event(A). process event A | insert t(a)"],
    ["unknown", "restriction attacker(s) ==> false. query event(B). process out(c, (a, s)); event B"],
    ["fails", "restriction attacker(s) ==> false. query event(B). process out(c, h(s)); event B"],
    ["holds", "restriction event(N(n)) && n > 2 ==> false. query event(N(3)). process in(c, u: nat); event N(u)"],
    ["fails", "restriction event(N(n)) && n > 2 ==> false. query event(N(2)). process in(c, u: nat); event N(u)"],
    [
      "holds fails",
      `restriction event(E(x)) && subterm(y, x) ==> y <> a. query event(E(h(a))); event(E(h(b))).
       process in(c, u: bitstring); event E(u)`,
    ],
    [
      "holds",
      "restriction event(A) ==> event(C). query event(B) ==> (event(A) ==> event(C)). process (event A; event B) | event C",
    ],
    ["fails", "restriction event(A) ==> event(C). query inj-event(A) ==> inj-event(C). process event C; !event A"],
  ]));

test("where types are enforced, subterm ranges over the subterms of its type", () => {
  const text = `restriction event(E(x)) && subterm(n, x) ==> n > 0. query event(E(h(a))); event(E((a, 2))).
    process event E(h(a)) | event E((a, 2))`;
  expect(verdictsOn(text)).toBe("holds holds");
  expect(verdictsOn(`set ignoreTypes = false. ${text}`)).toMatch(/^(fails|unknown) holds$/);
});

describe("axioms", () =>
  cases([
    [
      "holds",
      "axiom event(E(x)) ==> x = new u. query event(E(a)). process new u: bitstring; in(c, v: bitstring); event E(v)",
    ],
    [
      "holds",
      "axiom event(E(x)) ==> event(E(h(x))) [fullSat]. query event(A) ==> event(E(h(a))). process event E(a); event A",
    ],
    [
      "holds",
      "pred p(bitstring) [block]. axiom p(x) ==> x = a. query event(E(b)). process in(c, u: bitstring); if p(u) then event E(u)",
    ],
  ]));

test("a run that breaks an axiom is reported as that, and not as an attack", () => {
  const [claim] = claimsOn(modelOf("axiom event(A) ==> event(B). query event(A). process event A"));
  expect(claim.reason).toContain("the axiom at line 5 is false");
});

describe("lemmas", () =>
  cases([
    ["fails fails", "lemma event(A) ==> false. query event(B). process event A; event B"],
    ["fails fails", `lemma ${ONCE} [induction]. query attacker(s). ${ORACLE}`],
    ["unknown", `query event(N(n)) ==> n >= 0. ${COUNTER}`],
    ["holds holds", `lemma mess(d, n) ==> is_nat(n) [induction]. query event(N(n)) ==> n >= 0. ${COUNTER}`],
    [
      "holds holds fails",
      `lemma attacker(s) ==> false. query attacker(s); attacker(s) public_vars u. process let u = s in 0`,
    ],
  ]));

describe("induction", () =>
  cases([
    ["holds", `query event(N(n)) ==> is_nat(n) [induction]. ${COUNTER}`],
    ["fails", `query mess(d, n) ==> n < 3 [induction]. ${COUNTER}`],
    ["fails holds", `query event(N(n)) ==> n < 2; event(N(n)) ==> is_nat(n) [induction]. ${COUNTER}`],
    ["fails", "query event(A) [induction]. process event A"],
    ["fails", "query event(A) && event(B) [induction]. process event A; event B"],
    ["fails", "query attacker(()) && event(A) [induction]. process event A"],
    ["fails", "query attacker((s, a)) [induction]. process out(c, (s, a))"],
    ["fails", "query attacker(s) [induction]. process out(c, s); phase 1; 0"],
    [
      "holds",
      "query attacker(s) ==> event(E(s)) [induction]. process in(c, u: bitstring); event E(u); phase 1; out(c, u)",
    ],
    ["fails", "query table(t(a)) [induction]. process insert t(a); phase 1; get t(u) in insert t(u)"],
    ["fails fails", "query mess(c, s); attacker(s) [induction]. process out(c, s)"],
    ["fails fails", "query event(A); event(B) [induction, proveAll]. process event A; event B"],
  ]));

describe("what the attacker can compute is not yet in its hands", () =>
  cases([
    ["holds fails", "lemma attacker(s) ==> attacker(h(s)). query attacker(h(s)) [induction]. process out(c, s)"],
    ["holds fails", "query attacker(s) ==> attacker(h(s)); attacker(h(s)) [induction]. process out(c, s)"],
    ["fails", "axiom attacker(x) ==> attacker(h(x)). query attacker(h(s)) [induction]. process out(c, s)"],
    [
      "fails",
      `set attacker = passive. set privateCommOnPublicTerms = false.
       fun named(bitstring): channel [typeConverter].
       axiom mess(named(y), x) && attacker(y) ==> attacker(x). query attacker(s) [induction]. process out(c, s)`,
    ],
    [
      "holds fails",
      "restriction attacker(h(s)) ==> false. lemma attacker(s) ==> attacker(h(s)). query attacker(s). process out(c, s)",
    ],
    ["unknown", "query attacker(h(s))@i ==> attacker(h(s))@j && j < i. process out(c, s)"],
    ["holds", "query attacker(h(s))@i ==> attacker((s, a))@j && j < i. process out(c, s)"],
    ["holds", "query event(A)@i ==> attacker(h(s))@j && j < i. process in(c, =h(s)); event A"],
  ]));

test("the attacker may first have a value as a part of one that the clauses leave open", () => {
  const text = `set predicatesImplementable = nocheck. set maxDepth = 3. pred p(bitstring). clauses forall x: bitstring; p(x).
    query attacker(s) ==> event(E(s)) [induction]. process let u: bitstring suchthat p(u) in event E(u); out(c, u)`;
  expect(verdictsOn(text)).not.toBe("holds");
});

test("a query that is asked alone is not proved from a false one of its declaration", () => {
  const model = modelOf("query event(A); event(B) [induction]. process event A; event B");
  expect(claimsOn(model, [1])).toMatchObject([{ query: 1, verdict: "fails" }]);
});

test("a proof lists the axioms and restrictions that it uses, also through a lemma that was not asked", () => {
  const model = modelOf(`axiom event(B) ==> event(C). restriction ${ONCE}.
    lemma attacker(s) ==> false. query attacker(h(s)). ${ORACLE}`);
  expect(claimsOn(model, [3])).toEqual([{ kind: "claim", query: 3, verdict: "holds", vacuous: true, assumes: [1] }]);
});

test("inductionOn ends a saturation in which each step of a counter adds to the clauses", () => {
  const text = `event Link(nat, bitstring, bitstring). event Made(nat, bitstring).
    nounif n: nat; mess(d, n) [inductionOn = n]. axiom event(Made(m, x)) && event(Link(n, x, y)) ==> m < n [fullSat].
    query event(E(b)).
    process out(d, 0) | insert t(a) | (get t(u) in event E(u))
      | !(new u: bitstring; in(d, v: nat); get t(w) in event Link(v, w, u); event Made(v, u); insert t(u); out(d, v + 1))`;
  expect(verdictsOn(text)).toBe("holds");
});

test.each(["maxDepth = 3", "maxHyp = 1"])("set %s loses no attack's derivation", (setting) => {
  expect(verdictsOn(`set ${setting}. query attacker(s). process in(c, (=a, =h(h(h(h(b)))))); out(c, s)`)).not.toBe(
    "holds",
  );
});

test("maxDepth ends a saturation in which terms grow", () => {
  const loop = "out(c, enc(a, k)) | !in(c, u: bitstring); out(c, enc(h(dec(u, k)), k))";
  expect(verdictsOn(`set selFun = Nounifset. set maxDepth = 4. query attacker(s). process ${loop}`)).toBe("holds");
});
