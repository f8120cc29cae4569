import { NIL, rename, type Dice, type Proc, type Tree } from "./random-processes.js";

/** A public term for each number. A thread sends one to show how far it has got, which gives the attacker nothing. */
function milestone(index: number): Tree {
  return [...index.toString(2)].reduce<Tree>((term, bit) => ["pair", bit === "0" ? "a" : "b", term], "b");
}

/**
 * Threads on channels of their own that hand out a few tokens in return for others, with chains of `else`, and with
 * tests on inputs and names that they share. Many of their milestones can be reached in only one order of the threads.
 */
export function locks({ below, pick, chance }: Dice): Proc {
  let count = 0;
  const shared = ["z0", "z1"].slice(0, below(3));
  const token = (inputs: readonly string[]): Tree =>
    chance(60) ? pick(["s", "l", "n"]) : ["h", ["pair", "k", pick(["a", "n", "s", ...inputs])]];
  const answer = (channel: string, inputs: readonly string[], rounds: number): Proc => {
    const rest = rounds > 0 && chance(40) ? round(channel, inputs, rounds - 1) : NIL;
    if (chance(15)) return rest;
    const next: Proc = { kind: "out", channel, term: milestone(count++), next: rest };
    return chance(15) ? next : { kind: "out", channel, term: token(inputs), next };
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
  const start = shared.reduce<Proc>((next, name) => ({ kind: "in", channel: "c", name, next }), {
    kind: "parallel",
    parts,
  });
  return { kind: "new", name: "n", next: start };
}

/**
 * Copies of a few roles, each on a channel of its own, that pass on sealed names and inputs. The last role takes two
 * messages and compares their parts, so its milestones tell apart states that are nearly alike.
 */
export function equalSessions({ below, pick, chance }: Dice): Proc {
  let count = 0;
  const channel = "own";
  const keys: string[] = [];
  const reach = (next: Proc = NIL): Proc => ({ kind: "out", channel, term: milestone(count++), next });
  const seal = (values: readonly string[], then: (values: readonly string[]) => Proc): Proc => {
    const name = `n${count++}`;
    const key = chance(75) ? ["k", "l", "s"][keys.length % 3]! : "k";
    const term: Tree = ["senc", ["pair", values.at(-1 - below(2)) ?? name, pick([name, name, "a", ...values])], key];
    keys.push(key);
    return { kind: "new", name, next: { kind: "out", channel, term, next: then([...values, name]) } };
  };
  const receive = (values: readonly string[], isSealed: boolean, then: (values: readonly string[]) => Proc): Proc => {
    const [name, first, second] = [`x${count++}`, `y${count++}`, `y${count++}`];
    if (!isSealed) return { kind: "in", channel, name, next: then([...values, name]) };
    const term: Tree = ["sdec", name, chance(70) ? (keys.at(-1) ?? "k") : pick(["k", ...keys])];
    const next = then([...values, first, second]);
    return {
      kind: "in",
      channel,
      name,
      next: { kind: "let", pattern: ["pair", first, second], term, next, otherwise: NIL },
    };
  };
  const reveal = (values: readonly string[]): Proc =>
    receive(values, false, () => ({ kind: "out", channel, term: pick([...values, values.at(-1)!]), next: NIL }));
  const send = (values: readonly string[]): Proc => seal(values, (all) => (chance(25) ? reveal(all) : NIL));
  const relay = (values: readonly string[]): Proc => {
    if (chance(70)) return send(values);
    const term = pick(values);
    const pattern: Tree = ["=", pick(["a", ...values.filter((value) => value !== term)])];
    return { kind: "let", pattern, term, next: chance(50) ? send(values) : NIL, otherwise: send(values) };
  };
  const audit = (values: readonly string[], pairs: readonly (readonly [number, number])[]): Proc => {
    if (pairs.length === 0) return reach();
    const [term, other] = pairs[0]!.map((i) => values[i] ?? "a") as [string, string];
    const [next, otherwise] = [audit(values, pairs.slice(1)), audit(values, pairs.slice(1))];
    return { kind: "let", pattern: ["=", other], term, next, otherwise };
  };
  const source = chance(60) ? send([]) : receive([], false, relay);
  const relays = Array.from({ length: 1 + below(2) }, () => receive([], chance(80), relay));
  const pairs = [
    [0, 2],
    [1, 3],
    [below(2), 2 + below(3)],
  ] as const;
  const auditor = receive([], true, (values) => receive(values, chance(85), (all) => audit(all, pairs)));
  const copies = [source, source, ...(relays.length > 1 ? relays : [...relays, ...relays]), auditor];
  const channels = copies.map((_, i) => `c${i}`);
  const parts = copies.map((copy) => {
    const [own] = channels.splice(below(channels.length), 1);
    return rename(copy, (name) => (name === channel ? own! : name));
  });
  return { kind: "parallel", parts };
}
