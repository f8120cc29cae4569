import { replay } from "@trudy/calculus";
import { Budget } from "@trudy/engine";
import { readModel } from "@trudy/syntax";
import { describe, expect, test } from "vitest";
import { hornEngine } from "../index.js";

const SIGNATURE = `
  free c: channel. free d, e: channel [private]. const a, b: bitstring. free s, t, k: bitstring [private].
  fun enc(bitstring, bitstring): bitstring. fun h(bitstring): bitstring. fun w(bitstring): bitstring [data].
  event e1(bitstring). event e2(bitstring). table tb(bitstring).`;
const DEC = "reduc forall x: bitstring, y: bitstring; dec(enc(x, y), y) = x.";
const CIPHER = `fun dec(bitstring, bitstring): bitstring.
  equation forall x: bitstring, y: bitstring; dec(enc(x, y), y) = x.
  equation forall x: bitstring, y: bitstring; enc(dec(x, y), y) = x.`;
const DH = `const g: bitstring. fun exp(bitstring, bitstring): bitstring.
  equation forall x: bitstring, y: bitstring; exp(exp(g, x), y) = exp(exp(g, y), x).`;
const X = "in(c, x: bitstring)";
const N = "new n: bitstring";
const M = "new m: bitstring";

function read(text) {
  const { model, diagnostics } = readModel({ file: "test.trudy", text: `${SIGNATURE}\n${text}` });
  expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  return structuredClone(model);
}

/** The engine's own claims, with no second try. */
function claimsOn(model) {
  const queries = [...model.queries.keys()].filter((index) => ["query", "lemma"].includes(model.queries[index].kind));
  expect(queries.map((index) => hornEngine.objection(model, model.queries[index]))).toEqual(
    queries.map(() => undefined),
  );
  const claims = [...hornEngine.run({ model, queries, sessions: 2 }, new Budget())].filter(
    ({ kind }) => kind === "claim",
  );
  for (const { query, trace } of claims)
    if (trace) expect(replay(model, model.queries[query], trace).replayed).toBe(true);
  return claims.sort((one, other) => one.query - other.query);
}

function cases(declarations, table) {
  test.each(table)("%s: %s", (verdicts, text) => {
    const claims = claimsOn(read(`${declarations} ${text}`));
    expect(claims.map(({ verdict }) => verdict).join(" ")).toBe(verdicts);
  });
}

describe("what the attacker tests", () =>
  cases(`${DEC} process`, [
    ["holds", "out(c, choice[s, t])"],
    ["holds", `!(${N}; out(c, enc((n, choice[a, b]), k)))`],
    ["unknown", "out(c, choice[a, b])"],
    ["unknown", "out(c, s); out(c, choice[s, t])"],
    ["unknown", "out(c, s); out(c, choice[t, s])"],
    ["unknown", "out(c, choice[w(s), t])"],
    ["unknown", "out(c, choice[t, (s, s)])"],
    ["unknown", "out(c, k); out(c, choice[enc(s, k), t])"],
    ["unknown", "out(c, k); out(c, choice[t, enc(s, k)])"],
    ["unknown", `out(c, enc(choice[a, b], k)) | !(${X}; out(c, enc(x, k)))`],
    ["unknown", `${X}; out(c, choice[x, w(x)])`],
    ["holds", "out(c, enc(choice[s, t], k)); phase 1; out(c, k)"],
    ["unknown", "out(c, enc(choice[a, b], k)); phase 1; out(c, k)"],
    ["unknown", "out(c, s); phase 1; phase 2; out(c, choice[s, t])"],
  ]));

describe("what the process tests", () =>
  cases(`${DEC} set simplifyProcess = false. process`, [
    ["holds", `${X}; if x = choice[s, t] then out(c, a)`],
    ["unknown", `${X}; if x = choice[a, t] then out(c, a)`],
    ["unknown", `${X}; if x = choice[t, a] then 0 else out(c, a)`],
    ["holds", `${X}; if x = choice[a, t] then event e1(a)`],
    ["unknown", `${X}; if x = choice[a, t] then in(c, y: bitstring)`],
    ["unknown", "if dec(choice[enc(a, k), a], k) = b then out(c, a) else out(c, b)"],
    ["unknown", "in(c, (=choice[s, a], x: bitstring)); out(c, a)"],
    ["unknown", "in(c, (=choice[a, s], x: bitstring)); out(c, a)"],
    ["unknown", "event e1(dec(choice[enc(a, k), a], k)); out(c, a)"],
    ["holds", "insert tb(choice[s, t]); get tb(x) in out(c, x) else out(c, a)"],
    ["unknown", "insert tb(choice[s, t]); get tb(=s) in 0 else out(c, a)"],
    ["unknown", "insert tb(s); get tb(x) suchthat x = choice[t, s] in out(c, a)"],
    ["holds", "!(in(c, i: nat); if i > 2 then out(c, choice[s, t]); in(c, j: nat); if i < j then out(c, a))"],
    ["unknown", "in(c, i: nat); if i > choice[2, 3] then out(c, a)"],
    ["unknown", "repeat { out(c, a); if choice[a, b] = a then 0 }"],
  ]));

describe("channels", () => {
  cases(`${DEC} process`, [
    ["holds", "out(choice[d, e], s) | in(choice[d, e], x: bitstring); out(c, x)"],
    ["unknown", "out(choice[d, e], s) | in(d, x: bitstring); out(c, x)"],
    ["unknown", "out(choice[c, d], s)"],
    ["unknown", "in(choice[d, c], x: bitstring)"],
    ["holds", "out(c, choice[d, e]); in(choice[d, e], x: bitstring); out(c, x)"],
    ["unknown", "out(c, d); out(d, choice[a, b])"],
    ["unknown", "out(d, choice[a, b]) | in(d, =a); out(c, a)"],
  ]);
  cases(`${DEC} set attacker = passive. process`, [
    ["holds", `${X}; out(c, choice[a, b])`],
    ["unknown", `out(c, s) | ${X}; out(c, choice[a, b])`],
    ["unknown", "out(c, s) | in(choice[c, d], x: bitstring); out(c, a)"],
  ]);
});

describe("types and equations", () =>
  cases("", [
    ["holds", `${DEC} set ignoreTypes = false. type tag. process in(c, x: tag); out(c, enc(choice[a, b], k))`],
    [
      "unknown",
      `${DEC} set ignoreTypes = false. process out(c, k); in(c, i: nat); if i > 1 then out(c, choice[enc(s, k), t])`,
    ],
    ["holds", `${DH} process out(c, (exp(g, s), exp(g, t), choice[exp(exp(g, s), t), exp(g, k)]))`],
    ["unknown", `${DH} process out(c, (s, exp(g, t), choice[exp(exp(g, s), t), exp(g, k)]))`],
    ["holds", `${CIPHER} process out(c, enc(s, k)); out(c, choice[k, t])`],
    ["unknown", `${CIPHER} process out(c, enc(a, k)); out(c, choice[k, t])`],
  ]));

describe("merged branches", () =>
  cases(`${DEC} process`, [
    ["holds", `!(${X}; if x = choice[a, b] then (${N}; out(c, enc(n, k))) else (${M}; out(c, h(m))))`],
    ["unknown", `${X}; if x = choice[a, b] then out(c, a) else out(c, b)`],
    ["unknown", `${X}; if x = choice[a, b] then (out(c, s); out(c, t)) else out(c, s)`],
    ["unknown", `${X}; if x = choice[a, b] then (out(c, s) | out(c, s)) else out(c, s)`],
    ["unknown", `${X}; if x = choice[a, b] then out(c, s) else out(d, s)`],
    ["holds", "let x = dec(choice[enc(a, k), a], k) in let y = dec(choice[a, enc(a, k)], k) in out(c, a)"],
    ["holds", "insert tb(a); if choice[a, b] = a then (get tb(=a) in out(c, s)) else (get tb(x) in out(c, t))"],
    ["unknown", "insert tb(a); if choice[a, b] = a then (get tb(=a) in out(c, s)) else (get tb(=b) in out(c, t))"],
  ]));

describe("two processes", () =>
  cases(`${DEC} equivalence`, [
    ["holds", `(!${N}; !${M}; out(c, enc(m, n))) (!${N}; ${M}; out(c, enc(m, n)))`],
    ["unknown", `(!${N}; !out(c, n)) (!${N}; out(c, n))`],
    ["holds", `(out(c, a) | out(c, b) | ${X}) (${X} | out(c, b) | out(c, a))`],
    ["unknown", "(!out(c, a)) (out(c, a))"],
    ["unknown", "(phase 1; out(c, a)) (phase 2; out(c, a))"],
    ["holds", "(!(out(c, a) | in(c, =b))) (!out(c, a) | !in(c, =b))"],
    ["holds", `(${X}; let (y: bitstring, =a) = x in out(c, y)) (in(c, (y: bitstring, =a)); out(c, y))`],
  ]));

describe("barriers", () =>
  cases(`${DEC} let V(u: bitstring, v: bitstring) = out(c, u); sync 1; out(c, enc(v, k)); sync 2; out(c, v). process`, [
    ["holds", "V(s, choice[a, b]) | V(t, choice[b, a])"],
    ["unknown", "V(s, choice[a, b]) | V(t, choice[b, b])"],
    ["unknown", "(sync 1; out(c, choice[a, b])) | (sync 1; out(d, choice[b, a]))"],
    ["unknown", "(sync 1 [noswap]; out(c, choice[a, b])) | (sync 1; out(c, choice[b, a]))"],
    ["holds", "(sync 1; out(c, choice[a, b])) | (if a = b then sync 1)"],
    ["unknown", "sync 1; (out(c, dec(a, k)) | out(c, choice[a, b]))"],
    ["unknown", "(sync 1; out(c, a)) | (if a = choice[a, b] then sync 1)"],
  ]));

describe("real or random", () =>
  cases(DEC, [
    ["holds", `query secret n [real_or_random]. process !(${N}; out(c, enc(n, k)))`],
    ["unknown", `query secret n [real_or_random]. process !(${N}; out(c, h(n)))`],
    ["unknown", `query secret n public_vars m [real_or_random]. process !(${N}; ${M}; out(c, enc(n, m)))`],
  ]));

describe("noninterf", () => {
  cases(DEC, [
    ["holds", "noninterf s. process !out(c, enc(s, k))"],
    ["unknown", "noninterf s. process out(c, h(s))"],
    ["unknown", "noninterf s, t. process out(c, enc(s, k)); out(c, enc(t, k))"],
    ["holds", `noninterf s, t. process !(${N}; out(c, enc((s, n), k)); ${M}; out(c, enc((t, m), k)))`],
    ["unknown", `noninterf s. process out(c, enc(s, k)) | ${X}; out(c, enc(x, k))`],
    ["unknown", `noninterf s. process ${X}; if x = s then in(c, y: bitstring)`],
    ["unknown", "noninterf s. process let w(x) = s in out(c, a)"],
    ["holds", `noninterf s. process ${N}; if s = n then out(c, a)`],
    ["unknown", "noninterf s. process out(c, if s = a then a else b)"],
    ["unknown", "noninterf s. process insert tb(s); get tb(=a) in out(c, a)"],
    ["unknown", "free f: channel [private]. noninterf f. process out(f, a)"],
    ["holds", "noninterf s among (k, h(k)). process out(c, s)"],
    ["unknown", "noninterf s among (k, h(t)). process out(c, (s, t))"],
    ["unknown", "noninterf s among (k, w(k)). process out(c, s)"],
    ["holds", "noninterf s among (w(a), w(b)). process let w(x) = s in out(c, enc(x, k))"],
  ]);
  cases(CIPHER, [
    ["holds", "noninterf s. process out(c, enc(s, k))"],
    ["unknown", "noninterf s. process if dec(s, a) = b then out(c, a)"],
  ]);
  describe("an equation that applies to the result of a rule", () => {
    const F = "fun f(bitstring): bitstring [private]. fun g(bitstring): bitstring [private].";
    const opening = (result) => `${CIPHER} reduc forall x: bitstring; open(x) = ${result} [private]. noninterf s.`;
    cases("", [
      ["unknown", `${opening("dec(x, a)")} process if open(s) = b then out(c, a)`],
      ["unknown", `${opening("h(dec(x, a))")} process if open(s) = h(b) then out(c, a)`],
      [
        "unknown",
        `${CIPHER} ${F} reduc forall x: bitstring; undo(g(dec(x, a))) = x [private].
        noninterf s. process if undo(g(s)) = b then out(c, a)`,
      ],
      ["holds", `${opening("dec(x, a)")} process out(c, (open(t), enc(s, k)))`],
      [
        "unknown",
        `${F} equation forall x: bitstring; f(x) = g(h(x)); g(h(a)) = b.
        noninterf s among (a, b). process if f(s) = b then out(c, a)`,
      ],
    ]);
  });
});

describe("weaksecret", () => {
  cases("weaksecret s.", [
    ["holds", `${DEC} process !(${N}; out(c, h((s, n))))`],
    ["fails", `${DEC} process out(c, h(s))`],
    ["fails", `${DEC} process ${N}; out(c, enc(n, s))`],
    ["holds", `${CIPHER} process ${N}; out(c, enc(n, s))`],
    ["fails", `${CIPHER} process ${N}; out(c, enc(w(n), s))`],
    ["fails", `${CIPHER} process (${N}; out(c, enc(n, s))) | ${X}; out(c, enc(h(dec(x, s)), s))`],
    ["holds", `${DEC} process ${X}; if x = s then out(c, a)`],
    ["fails", `${DEC} process out(c, enc(s, k)); phase 3; out(c, k)`],
  ]);

  test("a test that does not tell the guesses apart is no attack", () => {
    const model = read(`${DEC} weaksecret s. process out(c, h(s))`);
    const [{ trace }] = claimsOn(model);
    const judge = (offline) => replay(model, model.queries[0], { ...trace, offline });
    expect(judge(trace.offline).distinction.tests).toEqual([
      { kind: "equal", left: expect.any(String), right: expect.any(String) },
    ]);
    expect(judge(undefined).replayed).toBe(false);
    expect(judge({ steps: [{ kind: "guess" }], left: 0, right: 0 }).reason).toMatch(/does not depend/);
    const secret = { kind: "apply", symbol: model.queries[0].property.symbol, args: [] };
    expect(judge({ steps: [{ kind: "guess" }, secret], left: 0, right: 1 }).reason).toMatch(/cannot apply s/);
    expect(judge({ steps: [{ kind: "guess" }, { kind: "known", recipe: 99 }], left: 0, right: 1 }).replayed).toBe(
      false,
    );
  });
});

describe("lemmas, axioms and assumptions", () => {
  const XY = "x: bitstring, y: bitstring;";
  const ONCE = `out(c, enc(choice[a, b], k)) | (${X}; event e1(x); out(c, enc(x, k)))`;
  cases(DEC, [
    [
      "holds holds",
      `lemma ${XY} event(e1(choice[x, y])) ==> event(e2(choice[x, y])). process ${X}; event e2(x); event e1(x); out(c, choice[s, t])`,
    ],
    ["unknown holds", `lemma ${XY} event(e1(choice[x, y])) ==> x = y. process out(c, choice[s, t]); ${X}; event e1(x)`],
    [
      "unknown unknown",
      `lemma ${XY} event(e1(choice[x, y])) ==> x = y. process out(c, choice[a, b]); ${X}; event e1(x)`,
    ],
    ["unknown unknown", `lemma ${XY} event(e1(choice[x, y])) ==> x = s. process ${ONCE}`],
    ["unknown", `axiom x: bitstring; event(e1(x)) ==> x = a || x = b. process ${ONCE}`],
    [
      "holds holds",
      `lemma i: nat, j: nat; mess(d, choice[i, j]) ==> i = j [induction].
      process out(d, 0) | !(in(d, i: nat); out(c, enc(choice[s, t], k)); out(d, i + 1))`,
    ],
    ["unknown", "not attacker(k). process out(c, k); out(c, enc(choice[a, b], k))"],
    ["holds", "not attacker(k). process out(c, k); out(c, enc(choice[s, t], k))"],
  ]);

  test.each(["axiom", "restriction"])("a proof lists the %s that it uses", (kind) => {
    const model = read(`${DEC} ${kind} ${XY} event(e1(choice[x, y])) ==> x = h(a) && y = h(a). process ${ONCE}`);
    expect(claimsOn(model)).toMatchObject([{ verdict: "holds", assumes: [0] }]);
  });
});

test("a reason says where the sides diverge", () => {
  const reasonFor = (text) => claimsOn(read(`${DEC}\n${text}`))[0].reason;
  expect(reasonFor(`process ${X};\nif x = choice[a, b] then\nout(c, a)`)).toMatch(/at the test or term at line 7$/);
  expect(reasonFor("process out(c, k);\nout(c, choice[enc(s, k), t])")).toMatch(/use of dec, after lines 6, 7$/);
  expect(reasonFor("noninterf s. process\nif s = a then\nout(c, a)")).toMatch(/at line 7$/);
});
