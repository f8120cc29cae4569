import { readdirSync, readFileSync } from "node:fs";
import { readModel } from "@trudy/syntax";
import { describe, expect, test } from "vitest";
import { Proof } from "../prove.js";
import { claimsOn, modelOf } from "../testing/claims.js";

/** What a proof claims within some steps, when it first looks for attacks after this much work. */
function verdicts(model, queries, firstLook, maxSteps = Infinity) {
  const found = [];
  let steps = 0;
  for (const event of new Proof(model, queries, () => {}, undefined, undefined, firstLook).steps()) {
    if (event?.kind === "claim") found.push(`${event.query} ${event.verdict}`);
    if (steps++ > maxSteps) break;
  }
  return found.sort();
}

describe("in a saturation that never ends", () => {
  const KEYS = "free l: bitstring [private].";
  const LOOP = `out(c, enc(a, k))
    | !(in(c, x: bitstring); out(c, enc(h(dec(x, k)), l))) | !(in(c, x: bitstring); out(c, enc(dec(x, l), k)))`;
  const leakAfter = (secret) => `(in(c, x: bitstring); if dec(x, k) = ${secret} then event A; out(c, s))`;

  test("an attack is found only by looking early", () => {
    const model = modelOf(`${KEYS} query attacker(s). process ${LOOP} | ${leakAfter("h(h(a))")}`);
    expect(verdicts(model, [0], Infinity, 300)).toEqual([]);
    expect(verdicts(model, [0], 50, 300)).toEqual(["0 fails"]);
    expect(claimsOn(model)).toMatchObject([{ verdict: "fails" }]);
  });

  test("a query whose search finds nothing stays open, beside one that fails", () => {
    const queries = "query attacker(k); event(A) ==> event(B); event(B) ==> event(A).";
    const model = modelOf(`${KEYS} ${queries} process ${LOOP} | ${leakAfter("h(a)")}`);
    expect(verdicts(model, [0, 1, 2], 50, 600)).toEqual(["1 fails"]);
  });

  test("a violation that does not replay settles nothing", () => {
    const once = "(in(c, x: bitstring); out(c, enc(x, s)))";
    const twice = "(in(c, (=enc(a, s), =enc(b, s))); event A)";
    const model = modelOf(`${KEYS} query event(A). process ${LOOP} | ${once} | ${twice}`);
    expect(verdicts(model, [0], 50, 600)).toEqual([]);
  });
});

const examples = new URL("../../../../examples/", import.meta.url);
const files = readdirSync(examples).filter((name) =>
  /^(needham|denning|ordered|woo-lam\.|signed-diffie).*pv$/.test(name),
);

test.each(files)("looking early changes no verdict of %s", (file) => {
  const { model } = readModel({ file, text: readFileSync(new URL(file, examples), "utf8") });
  for (const query of model.queries.keys()) {
    const expected = verdicts(model, [query], Infinity);
    expect(expected).toHaveLength(1);
    for (const firstLook of [1, 100]) expect(verdicts(model, [query], firstLook)).toEqual(expected);
  }
});
