import fc from "fast-check";

/** A term is an atom, or a symbol with its arguments. `pair` is written as a tuple. */
export type Tree = string | readonly [string, ...Tree[]];

export type Proc =
  | { kind: "nil" }
  | { kind: "parallel" | "either"; parts: Proc[] }
  | { kind: "new"; name: string; next: Proc }
  | { kind: "in"; channel: string; name: string; next: Proc }
  | { kind: "out"; channel: string; term: Tree; next: Proc }
  /** In the pattern, `["=", t]` compares and an atom binds. */
  | { kind: "let"; pattern: Tree; term: Tree; next: Proc; otherwise: Proc };

export interface Shape {
  /** Each thread has a channel of its own, or all share one, or they also have a private one and choices. */
  readonly channels: "own" | "shared" | "mixed";
  readonly threads: number;
  /** The most inputs of one thread. */
  readonly rounds: number;
  /** Nearly every message is under one secret key, so that threads must serve each other in some order. */
  readonly tight?: boolean;
}

export const PUBLIC = ["a", "b"];
const SECRET = ["k", "l", "s"];
export const NIL: Proc = { kind: "nil" };

function generate({ below, pick, chance }: Dice, { channels, threads, rounds, tight }: Shape): [Proc, Proc] {
  let count = 0;
  const atom = (scope: string[]) => (scope.length > 0 && chance(55) ? pick(scope) : pick([...PUBLIC, ...PUBLIC, "s"]));
  const body = (scope: string[]): Tree => (chance(30) ? ["pair", atom(scope), atom(scope)] : atom(scope));
  const message = (scope: string[]): Tree =>
    tight && chance(90)
      ? ["senc", ["pair", pick(PUBLIC), atom(scope)], "k"]
      : pick<() => Tree>([
          () => ["senc", body(scope), pick(["k", "l"])],
          () => ["senc", body(scope), pick(["k", "l"])],
          () => ["senc", body(scope), pick(["k", "l"])],
          () => ["senc", body(scope), atom(scope)],
          () => ["aenc", body(scope), chance(50) ? ["pk", "k"] : atom(scope)],
          () => ["h", ["pair", atom(scope), pick(SECRET)]],
          () => (chance(30) ? ["pk", "k"] : scope.length > 0 ? pick(scope) : "a"),
        ])();
  const pattern = (scope: string[], bound: string[], depth = 1): Tree => {
    if (depth > 0 && chance(30)) return ["pair", pattern(scope, bound, 0), pattern(scope, bound, 0)];
    return chance(50) ? ["=", atom(scope)] : bound[bound.push(`y${count++}`) - 1]!;
  };
  const thread = (own: string, scope: string[], left: number): Proc => {
    const channel = () => (channels === "own" ? own : channels === "mixed" && chance(30) ? "p" : "c");
    const send = (known: string[], rest: number): Proc => {
      if (chance(25)) {
        const name = `n${count++}`;
        return {
          kind: "new",
          name,
          next: {
            kind: "out",
            channel: channel(),
            term: message([...known, name, name]),
            next: thread(own, [...known, name], rest),
          },
        };
      }
      return { kind: "out", channel: channel(), term: message(known), next: thread(own, known, rest) };
    };
    if (left <= 0) return NIL;
    if (channels === "mixed" && chance(8)) return { kind: "either", parts: [send(scope, left - 1), send(scope, 0)] };
    if (chance(20)) return send(scope, left - 1);
    const name = `x${count++}`;
    const known = [...scope, name];
    const after = (names: string[]) => (chance(10) ? thread(own, names, left - 1) : send(names, left - 1));
    if (chance(25)) return { kind: "in", channel: channel(), name, next: after(known) };
    const bound: string[] = [];
    const subject = chance(80) ? name : pick(known);
    const test =
      tight && chance(90)
        ? {
            pattern: ["pair", ["=", pick(PUBLIC)], pattern(scope, bound, 0)] as const,
            term: ["sdec", subject, "k"] as const,
          }
        : chance(25)
          ? { pattern: ["=", message(scope)] as const, term: subject }
          : {
              pattern: pattern(scope, bound),
              term: chance(75) ? (["sdec", subject, pick(["k", "l"])] as const) : (["adec", subject, "k"] as const),
            };
    const otherwise = chance(20) ? send(scope, 0) : NIL;
    return {
      kind: "in",
      channel: channel(),
      name,
      next: { kind: "let", ...test, next: after([...scope, ...bound]), otherwise },
    };
  };
  const parts = Array.from({ length: threads }, (_, i) => thread(`c${i}`, [], 1 + below(rounds)));
  if (chance(25)) parts[threads - 1] = rename(parts[0]!, (name) => (name === "c0" ? `c${threads - 1}` : name));
  const first: Proc = { kind: "parallel", parts };
  if (chance(50)) return [first, mutate(first)];
  const marked = below(threads);
  const ending = (constant: string): Proc => ({
    kind: "parallel",
    parts: parts.with(marked, mark(parts[marked]!, constant)),
  });
  return [ending("a"), ending("b")];

  /** Adds an output where all the tests have passed, so that the two differ just if the attacker can get there. */
  function mark(process: Proc, term: string): Proc {
    if (process.kind === "nil")
      return { kind: "out", channel: channels === "own" ? `c${marked}` : "c", term, next: NIL };
    return "next" in process ? { ...process, next: mark(process.next, term) } : process;
  }

  /** Changes one constant, most often in an output. */
  function mutate(process: Proc): Proc {
    const text = JSON.stringify(process);
    const spots = [...text.matchAll(/"[abskl]"/g)].map(({ index }) => index + 1);
    const at = spots.length > 0 ? pick(spots) : undefined;
    const swaps: Record<string, string> = { a: "b", b: "a", k: "l", l: "k", s: pick(["a", "l"]) };
    return at === undefined ? process : JSON.parse(text.slice(0, at) + swaps[text[at]!] + text.slice(at + 1));
  }
}

export function rename(process: Proc, image: (name: string) => string): Proc {
  return JSON.parse(JSON.stringify(process), (_, value) => (typeof value === "string" ? image(value) : value));
}

export interface Dice {
  readonly below: (bound: number) => number;
  readonly pick: <T>(options: readonly T[]) => T;
  readonly chance: (percent: number) => boolean;
}

export function diceFrom(seed: number): Dice {
  let state = seed;
  const below = (bound: number): number => {
    state = (state + 0x9e3779b9) | 0;
    const mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    return (Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97) >>> 8) % bound;
  };
  return { below, pick: (options) => options[below(options.length)]!, chance: (percent) => below(100) < percent };
}

export const randomDice: fc.Arbitrary<Dice> = fc.noShrink(fc.noBias(fc.nat())).map(diceFrom);

/** Two processes that differ in one constant. Whether the attacker can notice is anyone's guess. */
export function randomPairs(shape: Shape): fc.Arbitrary<[Proc, Proc]> {
  return randomDice.map((dice) => generate(dice, shape));
}

function termText(tree: Tree): string {
  if (typeof tree === "string") return tree;
  const [symbol, ...args] = tree;
  return symbol === "="
    ? `=${termText(args[0]!)}`
    : `${symbol === "pair" ? "" : symbol}(${args.map(termText).join(", ")})`;
}

function processText(process: Proc): string {
  switch (process.kind) {
    case "nil":
      return "0";
    case "parallel":
    case "either":
      return `(${process.parts.map((part) => `(${processText(part)})`).join(process.kind === "either" ? " + " : "\n | ")})`;
    case "new":
      return `new ${process.name}; ${processText(process.next)}`;
    case "in":
      return `in(${process.channel}, ${process.name}); ${processText(process.next)}`;
    case "out":
      return `out(${process.channel}, ${termText(process.term)}); ${processText(process.next)}`;
    case "let":
      return `let ${termText(process.pattern)} = ${termText(process.term)} in (${processText(process.next)}) else (${processText(process.otherwise)})`;
  }
}

/** A DeepSec file that asks whether two processes are equivalent. */
export function deepsecText([first, second]: readonly [Proc, Proc]): string {
  return `free a, b, c, c0, c1, c2, c3, c4, c5, c6, c7, c8, c9. free k, l, s, p [private].
fun senc/2. fun aenc/2. fun pk/1. fun h/1.
reduc sdec(senc(x, y), y) -> x. reduc adec(aenc(x, pk(y)), y) -> x.
let P = ${processText(first)}.
let Q = ${processText(second)}.
query trace_equiv(P, Q).
`;
}

function akissProcess(process: Proc, scope: Readonly<Record<string, string>>): string {
  const text = (tree: Tree, names = scope): string =>
    typeof tree === "string"
      ? (names[tree] ?? tree)
      : `${tree[0]}(${tree
          .slice(1)
          .map((arg) => text(arg, names))
          .join(", ")})`;
  switch (process.kind) {
    case "nil":
      return "0";
    case "parallel":
    case "either":
      return `(${process.parts.map((part) => `(${akissProcess(part, scope)})`).join(process.kind === "either" ? " ++ " : " || ")})`;
    case "new":
      return akissProcess(process.next, scope);
    case "in":
      return `in(${process.channel}, ${process.name}).${akissProcess(process.next, scope)}`;
    case "out":
      return `out(${process.channel}, ${text(process.term)}).${akissProcess(process.next, scope)}`;
    case "let": {
      const inner = { ...scope };
      const tests = (pattern: Tree, value: string): string[] => {
        if (typeof pattern === "string") inner[pattern] = value;
        else if (pattern[0] === "=") return [`${value} = ${text(pattern[1]!, inner)}`];
        return typeof pattern === "string"
          ? []
          : [...tests(pattern[1]!, `fst(${value})`), ...tests(pattern[2]!, `snd(${value})`)];
      };
      const [first, ...others] = tests(process.pattern, text(process.term));
      const then = others.map((test) => `[${test}].`).join("") + akissProcess(process.next, inner);
      if (!first || process.otherwise.kind === "nil") return first ? `[${first}].${then}` : then;
      return `(if ${first} then (${then}) else (${akissProcess(process.otherwise, scope)}))`;
    }
  }
}

/** An Akiss file with a question on two processes, whose first thread is joined to the others by `operator`. */
export function akissText(pair: readonly [Proc, Proc], question: string, operator = "||"): string {
  const [first, second] = pair.map((process) => {
    const [head, ...rest] = (process as Proc & { kind: "parallel" }).parts.map((part, i) =>
      akissProcess(
        rename(part, (name) => (/^[xn]\d/.test(name) ? `${name}t${i}` : name)),
        {},
      ),
    );
    return `(${head}) ${operator} (${rest.map((part) => `(${part})`).join(" || ")})`;
  });
  const declared = (prefix: string) => [
    ...new Set(`${first} ${second}`.match(new RegExp(`\\b${prefix}\\d+t\\d`, "g"))),
  ];
  return `symbols a/0, b/0, senc/2, sdec/2, aenc/2, adec/2, pk/1, h/1, pair/2, fst/1, snd/1;
private ${[...SECRET, ...declared("n")].join(", ")};
channels c, c0, c1, c2, c3; privchannels p; var ${["x", "y", ...declared("x")].join(", ")};
rewrite sdec(senc(x, y), y) -> x; rewrite adec(aenc(x, pk(y)), y) -> x;
rewrite fst(pair(x, y)) -> x; rewrite snd(pair(x, y)) -> y;
P = ${first};
Q = ${second};
${question}? P ${question.startsWith("included") ? "in" : "and"} Q;
`;
}
