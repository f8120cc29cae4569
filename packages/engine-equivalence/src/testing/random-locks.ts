import { NIL, rename, type Dice, type Proc, type Tree } from "./random-processes.js";

/** Stands for the constant in which the two sides differ. */
const MARK = "mark";

function sidesOf(process: Proc): [Proc, Proc] {
  const side = (constant: string): Proc => rename(process, (name) => (name === MARK ? constant : name));
  return [side("a"), side("b")];
}

/**
 * Threads on channels of their own that hand out a few tokens in return for others, with chains of `else`, and with
 * tests on inputs and names that they share. The sides differ just if one output can be reached, which often takes one
 * order of the threads.
 */
export function locks({ below, pick, chance }: Dice): [Proc, Proc] {
  let count = 0;
  const ends: { term: Tree }[] = [];
  const shared = ["z0", "z1"].slice(0, below(3));
  const token = (inputs: readonly string[]): Tree =>
    chance(60) ? pick(["s", "l", "n"]) : ["h", ["pair", "k", pick(["a", "n", "s", ...inputs])]];
  const answer = (channel: string, inputs: readonly string[], rounds: number): Proc => {
    const next = rounds > 0 && chance(40) ? round(channel, inputs, rounds - 1) : NIL;
    if (chance(15)) return next;
    const output = { kind: "out" as const, channel, term: chance(15) ? "a" : token(inputs), next };
    ends.push(output);
    return output;
  };
  const tests = (channel: string, inputs: readonly string[], rounds: number, depth: number): Proc => {
    if (depth === 0 || chance(25)) return answer(channel, inputs, rounds);
    const term = chance(65) ? inputs.at(-1)! : pick(inputs);
    const others = inputs.filter((input) => input !== term);
    return {
      kind: "let",
      pattern: ["=", chance(50) ? token(others) : pick(["a", "a", ...others])],
      term,
      next: tests(channel, inputs, rounds, chance(30) ? depth - 1 : 0),
      otherwise: chance(55) ? tests(channel, inputs, rounds, depth - 1) : NIL,
    };
  };
  const round = (channel: string, inputs: readonly string[], rounds: number): Proc => {
    const name = `x${count++}`;
    const next = tests(channel, [...inputs, name], rounds, 2);
    const term = chance(50) ? "a" : token([name]);
    return { kind: "in", channel, name, next: chance(15) ? { kind: "out", channel, term, next } : next };
  };
  const parts = Array.from({ length: 2 + below(3) }, (_, i) => round(`c${i}`, shared, 1));
  if (ends.length > 0) pick(ends).term = MARK;
  const start = shared.reduce<Proc>((next, name) => ({ kind: "in", channel: "c", name, next }), {
    kind: "parallel",
    parts,
  });
  return sidesOf({ kind: "new", name: "n", next: start });
}
