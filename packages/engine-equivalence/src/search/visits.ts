import type { SymbolId } from "@trudy/calculus";
import type { Term } from "@trudy/terms";
import { someVariable } from "../knowledge/shallow-terms.js";
import type { Configuration, Semantics } from "../process/semantics.js";
import { Symmetry } from "../process/symmetry.js";
import type { Thread } from "../process/threads.js";
import { canonicalText, type Fact } from "./canonical-text.js";
import { mayPay, type Boundary } from "./debts.js";
import type { Namesakes } from "./namesakes.js";
import type { Findings } from "./races.js";

/** The keys are forgotten when they are this long together, which bounds their memory and only costs work done again. */
const MAX_CHARACTERS = 16_000_000;

/** The sorts of what a key may rename. The fresh names of a side have the side's number. */
const CHANNEL = 2;
const UNKNOWN = 3;

export interface Visit {
  readonly key: string;
  /** The deadlines of the unknowns and the levels at which blocks were put off, in order. */
  readonly cuts: readonly number[];
  /** Whether the search from here covers every value of the unknowns, so that it can stand for others. */
  readonly isGeneral: boolean;
}

/**
 * Remembers the boundaries from which the search in blocks has found no difference. Two boundaries have one key only if
 * one becomes the other by renaming each side's fresh names, by renaming channels and unknowns on both sides alike, and
 * by reordering the outputs on both sides alike. No output moves past a cut, so each unknown can use the same outputs
 * as before, and so can each block that was put off. The attacker's traces from the two then correspond one to one.
 */
export class Visits {
  private readonly symmetry: Symmetry;
  private readonly finished = new Map<string, Findings>();
  private characters = 0;

  /** The `channels` must be in no message, test or rule. */
  constructor(
    private readonly semantics: Semantics,
    namesakes: Namesakes,
    private readonly channels: ReadonlySet<SymbolId>,
  ) {
    const { context, layout, threads } = semantics;
    const isName = (term: Term): boolean =>
      term.variable >= 0 || namesakes.isRepeated(term) || channels.has(term.symbol.id);
    this.symmetry = new Symmetry(context.primitives, layout, threads, isName);
  }

  recall({ key }: Visit): Findings | undefined {
    return this.finished.get(key);
  }

  remember({ key }: Visit, findings: Findings): void {
    if (this.characters > MAX_CHARACTERS) {
      this.finished.clear();
      this.characters = 0;
    }
    this.finished.set(key, findings);
    this.characters += key.length;
  }

  visit({ node: { configurations, labels, exclusions }, sleeping, debts }: Boundary): Visit {
    const { primitives } = this.semantics.context;
    const unknowns = unknownsOf(configurations);
    const isLive = (unknown: Term): boolean => unknowns.has(unknown);
    const deadlines = Array.from(unknowns, (unknown) => primitives.variables.deadline(unknown));
    const cuts = [...new Set([...sleeping.values(), ...deadlines])].sort((a, b) => a - b);
    const isGeneral =
      unknowns.size === 0 ||
      (!exclusions.some(({ recipes }) => someVariable(recipes, isLive)) &&
        debts.every((debt) => mayPay(primitives, labels, debt, (unknown) => !isLive(unknown))));
    return { key: this.keyOf(configurations, sleeping, cuts), cuts, isGeneral };
  }

  private keyOf(configurations: readonly Configuration[], sleeping: Boundary["sleeping"], cuts: number[]): string {
    const { symmetry, channels } = this;
    const { variables } = this.semantics.context.primitives;
    const sorts: number[] = [];
    const numbers = new Map<number, number>();
    const thingOf = (name: Term, side: number): number => {
      const shared = name.variable >= 0 ? UNKNOWN + cuts.indexOf(variables.deadline(name)) : CHANNEL;
      const sort = name.variable >= 0 || channels.has(name.symbol.id) ? shared : side;
      const id = 2 * name.id + Number(sort === 1);
      return numbers.get(id) ?? numbers.set(id, sorts.push(sort) - 1).get(id)!;
    };
    const outputsOf = (side: number): readonly Term[] => configurations.find((c) => c.side === side)!.frame.outputs;
    const [left, right] = [outputsOf(0), outputsOf(1)];
    const facts = left.map((output, i): Fact => {
      const [a, b] = [symmetry.ofTerm(output), symmetry.ofTerm(right[i]!)];
      const things = a.names.map((name) => thingOf(name, 0));
      for (const name of b.names) things.push(thingOf(name, 1));
      return { relation: [cuts.findLastIndex((cut) => cut <= i), a.id, b.id], things };
    });
    const cutOf = ({ kind, values }: Thread): number =>
      kind === "input" ? cuts.indexOf(sleeping.get(values.args[0]!) ?? -1) : -1;
    for (const { side, threads } of configurations) {
      for (const thread of threads) {
        const { id, names } = symmetry.ofThread(thread);
        facts.push({ relation: [2 * id + side, cutOf(thread)], things: names.map((name) => thingOf(name, side)) });
      }
    }
    return canonicalText(facts, sorts);
  }
}

function unknownsOf(configurations: readonly Configuration[]): Set<Term> {
  const unknowns = new Set<Term>();
  const add = (term: Term): void => {
    if (term.variable >= 0) unknowns.add(term);
    else if (!term.ground) term.args.forEach(add);
  };
  for (const { frame, threads } of configurations) {
    frame.outputs.forEach(add);
    for (const { values } of threads) add(values);
  }
  return unknowns;
}
