import { describe, expect, test } from "vitest";
import { boundedEngine } from "./index.js";
import { modelOf, resultsOf } from "./testing/verdicts.js";

const SIGNATURE = `
  free c: channel. free d: channel [private]. const a, b: bitstring. free s, k: bitstring [private].
  fun enc(bitstring, bitstring): bitstring. fun h(bitstring): bitstring.
  reduc forall x: bitstring, y: bitstring; dec(enc(x, y), y) = x.
  event e1(bitstring). event e2(bitstring). event e3(bitstring). table t(bitstring).`;

function resultOf(query, process, declarations = "", sessions = 2) {
  const model = modelOf(`${SIGNATURE} ${declarations} query x: bitstring, y: bitstring; ${query}. process ${process}`);
  return resultsOf(boundedEngine, model, { sessions })[0];
}

function cases(table) {
  test.each(table)("%s: %s of %s", (verdict, query, process) =>
    expect(resultOf(query, process)).toMatchObject({ verdict }),
  );
}

const X = "in(c, z: bitstring)";
const THRICE = "out(c, enc(enc(enc(s, k), k), k))";
const ORACLE = `(${X}; out(c, dec(z, k)))`;

describe("counts what clauses forget", () =>
  cases([
    ["holds", "attacker(s)", `${THRICE} | !^2 ${ORACLE}`],
    ["fails", "attacker(s)", `${THRICE} | !^3 ${ORACLE}`],
    ["holds", "attacker(s)", "out(d, a) | (in(d, =a); in(d, =a); out(c, s))"],
    ["holds", "attacker(s)", "out(d, a); out(c, s)"],
    ["fails", "attacker(s)", "(out(d, a); out(c, s)) | in(d, =b)"],
    ["holds", "attacker(s)", "(out(d, s); out(c, d)) | in(d, m: bitstring)"],
    ["holds", "attacker(s)", "out(c, enc(s, k)) + out(c, k)"],
    ["holds", "attacker(s)", "insert t(a); get t(=a) in 0 else out(c, s)"],
    ["fails", "attacker(s)", `${X}; insert t(z); get t(=a) in 0 else out(c, s)`],
    ["holds", "attacker(s)", `${X}; insert t(z); get t(=a) in 0 else if z = a then out(c, s)`],
    ["holds", "attacker(s)", "(in(c, =k); out(c, s)) | (phase 1; out(c, k))"],
  ]));

describe("a disequality of a conclusion is modulo the equations", () => {
  const CIPHER = `fun lock(bitstring, bitstring): bitstring. fun open(bitstring, bitstring): bitstring.
    equation forall x, y: bitstring; open(lock(x, y), y) = x; forall x, y: bitstring; lock(open(x, y), y) = x.
    fun encode(nat): bitstring [typeConverter].`;
  const PAIR = "in(c, (u: bitstring, v: bitstring)); event e1((u, v))";
  test.each([
    ["fails", "k", `out(c, open(a, k)) | ${PAIR}`],
    ["holds", "k", `out(c, open(s, k)) | ${PAIR}`],
    ["fails", "b", "in(c, (u: nat, v: bitstring)); if u >= 0 then event e1((encode(u), v))"],
  ])("%s with the key %s: %s", (verdict, key, process) =>
    expect(resultOf(`event(e1((x, y))) ==> x <> lock(y, ${key})`, process, CIPHER)).toMatchObject({ verdict }),
  );
});

describe("keeps the order of events", () =>
  cases([
    ["fails", "event(e1(x)) ==> event(e2(x))", "(event e2(a)) | (event e1(a))"],
    ["holds", "event(e1(x)) ==> event(e2(x))", "(event e2(a); out(c, k)) | (in(c, =k); event e1(a))"],
    [
      "fails",
      "event(e1(x)) ==> (event(e2(x)) ==> event(e3(x)))",
      "(event e3(a); out(c, s)) | (event e2(a); out(c, k)) | (in(c, (=s, =k)); event e1(a))",
    ],
    [
      "holds",
      "event(e1(x)) ==> (event(e2(x)) ==> event(e3(x)))",
      "(event e3(a); out(c, s)) | (in(c, =s); event e2(a); event e1(a))",
    ],
    [
      "holds",
      "inj-event(e1(x)) ==> (event(e2(x)) ==> inj-event(e3(x)))",
      "event e3(a); event e3(a); event e2(a); !^2 event e1(a)",
    ],
    ["holds", "event(e1(x)) ==> (event(e2(x)) ==> event(e3(y))) && y <> x", "event e3(b); event e2(a); event e1(a)"],
    [
      "fails",
      "event(e1(x)) ==> (event(e2(x)) ==> event(e3(y))) && y <> x",
      `${X}; event e3(z); event e2(a); event e1(a)`,
    ],
    ["holds", "inj-event(e1(x)) ==> inj-event(e2(x))", "event e2(a); event e2(a); !^2 event e1(a)"],
    ["fails", "inj-event(e1(x)) ==> inj-event(e2(x))", "event e2(a); event e2(a); !^3 event e1(a)"],
  ]));

describe("knows bound names and variables", () =>
  cases([
    ["holds", "attacker(new n[z = a])", `${X}; new n: bitstring; if z <> a then out(c, n)`],
    ["fails", "attacker(new n[z = b])", `${X}; new n: bitstring; if z <> a then out(c, n)`],
    ["holds", "event(e1(x)) ==> x = new n", `new n: bitstring; out(c, enc(n, k)); ${X}; event e1(dec(z, k))`],
    ["holds", "secret m", `out(c, enc(s, k)); ${X}; let m = dec(z, k) in out(c, h(m))`],
    ["fails", "secret m", `out(c, enc(a, k)); ${X}; let m = dec(z, k) in 0`],
  ]));

test("an unbounded replication is searched up to the sessions asked for, and never proved", () => {
  for (const replicated of [`!${ORACLE}`, `repeat { ${ORACLE} }`]) {
    expect(resultOf("attacker(s)", `${THRICE} | ${replicated}`).reason).toBe("no attack with 2 sessions");
    expect(resultOf("attacker(s)", `${THRICE} | ${replicated}`, "", 3).verdict).toBe("fails");
  }
});

test("the rounds of a repeat run one after the other, and a round that blocks is the last", () => {
  const round = "new n: bitstring; out(c, enc(n, k)); in(c, =enc(n, k)); event e1(n)";
  const overlap = "event(e1(x)) && event(e1(y)) ==> x = y";
  expect(resultOf(overlap, `repeat { ${round} }`).verdict).toBe("fails");
  const stuck = `out(c, enc(enc(s, k), k)) | repeat { ${X}; out(c, dec(z, k)); if a = b then 0 OTHERWISE }`;
  expect(resultOf("attacker(s)", stuck.replace("OTHERWISE", "")).reason).toBe("no attack with 2 sessions");
  expect(resultOf("attacker(s)", stuck.replace("OTHERWISE", "else 0")).verdict).toBe("fails");
});

test("a value is stale if the attacker had it before its round", () => {
  const accept = (nonce) =>
    `out(c, enc(a, k)) | repeat { new n: bitstring; out(c, enc(n, k)); in(c, =enc(${nonce}, k)); event e1(enc(${nonce}, k)) }`;
  expect(resultOf("event(e1(x)) ==> fresh(x)", accept("a")).verdict).toBe("fails");
  expect(resultOf("event(e1(x)) ==> fresh(x)", accept("n")).reason).toBe("no attack with 2 sessions");
});

test("the first attack has the fewest sessions", () => {
  const { attack } = resultOf("attacker(s)", `${THRICE} | out(c, enc(s, k)) | !^5 ${ORACLE}`);
  expect(attack.steps.filter(({ from }) => from === "attacker")).toHaveLength(1);
});

test("outside the solver's class it finds attacks but proves nothing", () => {
  const blinding =
    "fun signed(bitstring): bitstring [private]. reduc forall x: bitstring, r: bitstring; unblind(signed(enc(x, r)), r) = signed(x).";
  const signer = `(${X}; if z <> a then out(c, signed(z)))`;
  expect(resultOf("attacker(signed(a))", signer, blinding).verdict).toBe("fails");
  expect(resultOf("attacker(s)", signer, blinding).reason).toContain("unblind");
});

test("a process of 10,000 steps overflows no stack", () => {
  expect(resultOf("event(e1(x))", `${X}; ${"new n: bitstring; out(c, h(n)); ".repeat(5000)} event e1(a)`).verdict).toBe(
    "fails",
  );
});
