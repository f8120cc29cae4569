import { replay, sidesOf } from "@trudy/calculus";
import { describe, expect, it, vi } from "vitest";
import { EQUIVALENCE, Hunt } from "./hunt.js";
import { allInterleavings } from "./search/interleavings.js";
import { rootOf } from "./search/stepper.js";
import { ALL, NONE, modelOf, resultsOf, verdictsOf } from "./testing/verdicts.js";

const AKISS = `symbols a/0, b/0, enc/2, dec/2; private k, n, m; channels c, d; privchannels p; var x, y;
rewrite dec(enc(x, y), y) -> x;`;
const TRUDY = `free c, d: channel. free a, b: bitstring. free k, s: bitstring [private].
fun senc(bitstring, bitstring): bitstring. reduc forall x: bitstring, y: bitstring; sdec(senc(x, y), y) = x.
fun h(bitstring): bitstring. table t(bitstring).`;

function akiss(first: string, second: string, ...questions: string[]) {
  const asked = questions.map((question) => `${question}? P ${question.startsWith("inc") ? "in" : "and"} Q;`);
  return verdictsOf("m.api", `${AKISS} P = ${first}; Q = ${second}; ${asked.join(" ")}`);
}

function trudy(first: string, second: string, declarations = "", reductions = ALL) {
  return resultsOf("m.trudy", `${TRUDY} ${declarations} query trace_equiv(${first}, ${second}).`, reductions)[0]!;
}

describe("the paper's relations", () => {
  it("are coarser than trace equivalence in example 5", () => {
    expect(
      akiss("out(c, a).out(c, a)", "out(c, a).out(c, a) ++ out(c, n).out(c, m)", "equivalentct", "equivalentft"),
    ).toEqual(["holds", "fails"]);
    const result = trudy(
      "out(c, a); out(c, a)",
      "(out(c, a); out(c, a)) + (new n: bitstring; new m: bitstring; out(c, n); out(c, m))",
    );
    expect(result).toMatchObject({
      attack: { distinction: { tests: [{ kind: "different", left: "#1", right: "a" }] } },
    });
  });

  it("are finer in example 6, where the evidence is a trace", () => {
    const start = "out(c, enc(a, k)).out(c, enc(b, k)).in(c, x)";
    const text = `${AKISS} P = ${start}.[x = enc(a, k)].out(c, a) ++ ${start}.[x = enc(b, k)].out(c, a);
      Q = ${start}.[x = enc(dec(x, k), k)].out(c, a).0;`;
    const [coarse, fine] = resultsOf("m.api", `${text} equivalentct? P and Q; equivalentft? P and Q;`);
    expect(coarse!.verdict).toBe("holds");
    expect(fine).toMatchObject({
      verdict: "fails",
      unmatched: { side: "P", actions: expect.arrayContaining(["in(c, x)"]) },
    });
  });

  it("keep a test with its action, as Akiss does where no channel is private", () => {
    const listed = "in(c, x).([x = a].out(c, a).out(c, b) ++ out(c, b).[x = a].out(c, a))";
    expect(akiss("in(c, x).([x = a].out(c, a) || out(c, b))", listed, "equivalentft")).toEqual(["holds"]);
    expect(akiss("in(c, x).(([x = a] :: out(c, a)) || out(c, b))", listed, "equivalentft")).toEqual(["holds"]);
    expect(akiss("in(c, x).([x = a].out(c, a) || out(c, b) || out(p, a))", listed, "equivalentft")).toEqual(["fails"]);
  });

  it.each([
    ["out(c, a)", "out(c, a).out(c, b)", "holds", "holds", "fails"],
    ["out(c, n).out(c, m)", "out(c, n).out(c, n)", "holds", "holds", "fails"],
    ["out(c, n).out(c, n)", "out(c, n).out(c, m)", "fails", "fails", "fails"],
    ["in(c, x).out(c, a)", "in(c, x).(if x = a then out(c, a) else out(c, a))", "holds", "fails", "holds"],
    ["in(c, x).out(c, a)", "in(c, x).[x != a].out(c, a)", "fails", "fails", "fails"],
    ["out(p, a) || in(p, x).out(c, x)", "out(c, a)", "holds", "holds", "holds"],
    [
      "(in(c, x) || out(d, a)) :: out(c, x)",
      "in(c, x).out(d, a).out(c, x) ++ out(d, a).in(c, y).out(c, y)",
      "holds",
      "holds",
      "holds",
    ],
    ["out(d, a) >> out(c, b)", "out(d, a) :: out(c, b)", "fails", "fails", "fails"],
  ])("compare %s with %s", (first, second, ...expected) => {
    expect(akiss(first, second, "includedct", "includedft", "equivalentct")).toEqual(expected);
  });
});

describe.each([ALL, NONE])("trace equivalence with %j", (reductions) => {
  const DH = `fun exp(bitstring, bitstring): bitstring. const g: bitstring.
    equation forall x: bitstring, y: bitstring; exp(exp(g, x), y) = exp(exp(g, y), x).`;
  const agreed = (shown: string, secret: string) => `out(c, exp(g, k)); ${shown}; out(c, senc(${secret}, exp(y, k)))`;
  it.each([
    [
      "an input that makes two outputs equal",
      "in(c, x: bitstring); out(c, senc(x, k)); out(c, senc(a, k))",
      "in(c, x: bitstring); out(c, senc(x, k)); out(c, senc(s, k))",
      "fails",
    ],
    [
      "an else branch that one input avoids",
      "in(c, x: bitstring); if x = a then 0 else out(c, b)",
      "in(c, x: bitstring); out(c, b)",
      "fails",
    ],
    [
      "two tests that differ only when both pass",
      "in(c, x: bitstring); in(c, y: bitstring); if x = a then out(c, a) else if y = b then out(c, a)",
      "in(c, x: bitstring); in(c, y: bitstring); if y = b then (if x = a then 0 else out(c, a)) else if x = a then out(c, a)",
      "fails",
    ],
    [
      "runs that match only under one input",
      "in(c, x: bitstring); ((out(c, x)) + (out(c, a)))",
      "in(c, x: bitstring); ((if x <> a then out(c, x)) + (out(c, a)))",
      "holds",
    ],
    [
      "a channel that stays secret",
      "new p: channel; (out(p, a) | in(p, x: bitstring); out(c, h(s)))",
      "out(c, h(k))",
      "holds",
    ],
    [
      "a channel that is given away",
      "new p: channel; out(c, p); out(p, a)",
      "new p: channel; out(c, p); out(p, b)",
      "fails",
    ],
    [
      "a channel that the attacker names",
      "in(c, p: channel); out(p, a)",
      "in(c, p: channel); if p <> d then out(p, a)",
      "fails",
    ],
    [
      "a row",
      "(in(c, x: bitstring); insert t(x)) | get t(=a) in out(d, a)",
      "(in(c, x: bitstring); insert t(x)) | get t(=b) in out(d, a)",
      "fails",
    ],
    ["a missing row", "insert t(a); get t(x) in out(c, a) else out(c, b)", "out(c, a)", "holds"],
    [
      "a key that comes too late",
      "(in(c, =k); out(c, a)) | phase 1; out(d, k)",
      "(in(c, =k); out(c, b)) | phase 1; out(d, k)",
      "holds",
    ],
    [
      "a key that comes in time",
      "(phase 1; in(c, =k); out(c, a)) | out(d, k)",
      "(phase 1; in(c, =k); out(c, b)) | out(d, k)",
      "fails",
    ],
    ["a phase on the way to another", "phase 1; insert t(a); phase 2; out(c, a)", "phase 2; out(c, a)", "holds"],
    [
      "a row from a phase in which the other side does nothing",
      "(phase 1; insert t(a)) | phase 2; get t(x) in out(c, x)",
      "phase 2; out(c, b)",
      "fails",
    ],
    [
      "one key against two",
      "new n: bitstring; !^2 in(c, x: bitstring); out(c, h((x, n)))",
      "!^2 new n: bitstring; in(c, x: bitstring); out(c, h((x, n)))",
      "fails",
    ],
    [
      "an authenticated exchange",
      agreed("out(c, exp(g, s)); let y = exp(g, s) in in(c, z: bitstring)", "a"),
      agreed("out(c, exp(g, s)); let y = exp(g, s) in in(c, z: bitstring)", "b"),
      "holds",
    ],
    ["a man in the middle", agreed("in(c, y: bitstring)", "a"), agreed("in(c, y: bitstring)", "b"), "fails"],
    [
      "a later input inside an earlier one",
      "in(c, x: bitstring); out(c, k); in(c, y: bitstring); if x = (y, y) then out(c, a)",
      "in(c, x: bitstring); out(c, k); in(c, y: bitstring); if x = (y, y) then out(c, b)",
      "fails",
    ],
  ])("sees %s", (_, first, second, verdict) => {
    expect(trudy(first, second, DH, reductions)).toMatchObject({ verdict });
  });

  it.each(["e = f", "f = e", "e = f [linear]", "f = e [linear]"])("takes channels for one under %s", (equation) => {
    const verdict = (first: string, second: string) =>
      trudy(first, second, `const e, f: channel. equation ${equation}.`, reductions).verdict;
    expect(verdict("out(e, a)", "out(e, b)")).toBe("fails");
    expect(verdict("out(f, a)", "out(f, b)")).toBe("fails");
    expect(verdict("out(e, a) | out(f, b)", "out(e, b) | out(f, a)")).toBe("holds");
  });
});

it.each(["if x = b then 0 else out(c, a)", "let y = x in out(c, a)"])("follows a failed argument into %s", (body) => {
  const macro = `let P(x: bitstring or fail) = in(c, u: bitstring); if u = a then (${body}) else out(c, a).`;
  expect(trudy("P(sdec(a, k))", "in(c, u: bitstring); out(c, a)", macro).verdict).toBe("fails");
});

it("does not replay an attack that rests on skipping a phase", () => {
  const text = `${TRUDY} query trace_equiv(phase 2; out(c, a), phase 1; insert t(a); phase 2; out(c, a)).`;
  const model = modelOf("m.trudy", text);
  const symbol = model.symbols.findIndex(({ name }) => name === "c");
  const experiment = {
    side: 0,
    recipes: [{ kind: "apply", symbol, args: [] }],
    actions: [
      { kind: "phase", phase: 2 },
      { kind: "output", channel: 0 },
    ],
    tests: [],
  } as const;
  expect(replay(model, model.queries[0]!, experiment)).toMatchObject({
    replayed: false,
    reason: expect.stringContaining("passes the tests too"),
  });
});

it("does the same work in every part until the subtrees are dealt", () => {
  const side = (key: string) => `!^3 in(c, x: bitstring); if x = a then out(c, h(${key})) else out(c, b)`;
  const model = modelOf("m.trudy", `${TRUDY} query trace_equiv(${side("k")}, ${side("s")}).`);
  const [first, second] = [0, 1].map((index) => {
    const pair = sidesOf(model, model.queries[0]!.property)!;
    const hunt = new Hunt(pair, { reductions: ALL, copies: 1, checkpoint: () => {}, judge: vi.fn() });
    const stepper = hunt.stepper(EQUIVALENCE);
    const advance = vi.spyOn(stepper, "advance");
    Array.from(allInterleavings(stepper, rootOf(stepper.semantics.initial()), { index, count: 2 }));
    return advance.mock.calls.map(([{ labels, configurations }, offer]) => {
      const actions = [...labels, offer].map((label) => ("message" in label ? label.message.ground : label.kind));
      return `${actions} ${configurations[0]!.frame.outputs.map(({ symbol }) => symbol.name)}`;
    });
  }) as [string[], string[]];
  const shared = first.filter((trace) => second.includes(trace));
  expect(shared.length).toBeLessThan(first.length);
  expect([first, second].map((traces) => traces.slice(0, shared.length))).toEqual([shared, shared]);
});

it("shows an attack without needless steps, and forwards a message whole", () => {
  const side = (constant: string) => `(out(d, h(k)) | (out(c, (h(s), a)); in(c, (=h(s), =a)); out(c, ${constant})))`;
  const steps = [{ term: "(h(s), a)" }, { recipe: "#1" }, { term: "a" }];
  expect(trudy(side("a"), side("b"))).toMatchObject({ attack: { steps } });
});

describe("outside the exact class", () => {
  it("finds an attack that needs two sessions, and proves nothing", () => {
    const tag = (name: string) => `in(c, x: bitstring); out(d, h(${name}))`;
    expect(trudy(`!(${tag("k")})`, `!(new n: bitstring; ${tag("n")})`).verdict).toBe("fails");
    expect(trudy(`!(${tag("k")})`, `!(${tag("s")})`)).toMatchObject({
      verdict: "unknown",
      reason: expect.stringContaining("no attack with 2 sessions"),
    });
  });

  it("does not take a side that has run out of sessions for one that is stuck", () => {
    expect(trudy("!out(c, a)", "out(c, a) | out(c, a) | out(c, a) | !out(c, a)").verdict).toBe("unknown");
  });

  it("proves nothing if the attacker lacks a rule", () => {
    const same =
      "fun same(bitstring, bitstring): bool reduc forall x: bitstring; same(x, x) = true otherwise forall x: bitstring, y: bitstring; same(x, y) = false.";
    expect(trudy("out(c, h(k))", "out(c, h(s))", same)).toMatchObject({
      verdict: "unknown",
      reason: expect.stringContaining("same"),
    });
    const answer = (constant: string) => `in(c, x: bitstring); out(c, same(x, ${constant}))`;
    expect(trudy(answer("a"), answer("b"), same).verdict).toBe("fails");
  });

  it("refuses terms and tests that are too large", () => {
    const tuple = (item: string, width: number) => `(${Array(width).fill(item).join(", ")})`;
    const huge = tuple(tuple("a", 50), 50);
    expect(trudy(`out(c, ${huge})`, "0")).toMatchObject({ reason: expect.stringContaining("more than 2000 symbols") });
    const tests = `in(c, x: bitstring); ${`if h(x) = h(${tuple(tuple("x", 40), 40)}) then `.repeat(16)} out(c, a)`;
    expect(trudy(tests, "in(c, x: bitstring)").verdict).not.toBe("fails");
  });

  it("stops saturating a signature on a blinded input", () => {
    const text = `symbols sign/2, blind/2, unblind/2; private k, l; channels c; var x, y, z;
      rewrite unblind(sign(blind(x, y), z), y) -> sign(x, z);
      P = in(c, x).out(c, sign(x, k)); Q = in(c, x).out(c, sign(x, l)); equivalentct? P and Q;`;
    expect(resultsOf("m.api", text)[0]).toMatchObject({
      verdict: "unknown",
      reason: expect.stringContaining("infinitely many"),
    });
  });

  it.each([
    ["process out(c, choice[a, b])", "fails"],
    ["process out(c, senc(choice[a, b], k))", "unknown"],
    ["process out(c, choice[a, b]) | out(c, choice[b, a])", "unknown"],
    ["equivalence out(c, a) out(d, a)", "fails"],
    ["noninterf s. process out(c, h(s))", "fails"],
    ["noninterf s. process out(c, senc(s, k))", "unknown"],
  ])("attacks but never proves ProVerif's %s", (text, verdict) => {
    expect(verdictsOf("m.pv", `${TRUDY} ${text}`)).toEqual([verdict]);
  });
});
