import type { FunctionSymbol, Term } from "@trudy/terms";
import type { Goal } from "../knowledge/deduction.js";
import type { Primitives } from "../knowledge/primitives.js";
import type { Knowledge } from "../knowledge/saturation.js";
import type { Namesakes } from "./namesakes.js";

interface Scope {
  readonly level: number;
  /** The terms that the attacker needed for an input, by that input's deadline. */
  readonly wanted: Map<number, Set<Term>>;
  seen: Set<Term>;
}

/** What was seen and wanted after some node, with names blurred so that it holds for any node like that one. */
export interface Findings {
  readonly seen: readonly Term[];
  /** For each of some deadlines. */
  readonly wanted: readonly (readonly Term[])[];
}

/**
 * Finds out whether a block is worth putting off, as in dynamic partial-order reduction (Flanagan and Godefroid, 2005).
 * Running a block only adds to what the attacker knows and disables no other block. So running it later can matter only
 * if some goal of its inputs unifies with a statement that comes of a later output.
 */
export class Races {
  private readonly scopes: Scope[] = [];

  constructor(
    private readonly primitives: Primitives,
    private readonly namesakes: Namesakes,
  ) {}

  /** Starts to watch all that follows a block whose inputs have this deadline, and whose thread has these names. */
  open(level: number, names: readonly Term[]): void {
    this.scopes.push({ level, wanted: new Map(), seen: new Set() });
    this.want(names.map((name) => ({ term: this.primitives.group([name]), deadline: level })));
  }

  /**
   * The search has left out what could come of learning a name, since no thread has it. That is a race with each block
   * whose thread had the name, and would still have it if it were put off.
   */
  overlook(name: Term): void {
    this.scopes.at(-1)?.seen.add(this.primitives.group([name]));
  }

  want(goals: readonly Goal[]): void {
    const wanted = this.scopes.at(-1)?.wanted;
    if (!wanted) return;
    for (const { term, deadline } of goals) if (!wanted.get(deadline)?.add(term)) wanted.set(deadline, new Set([term]));
  }

  received({ statements, firstNew, cutShort }: Knowledge): void {
    this.want(cutShort);
    for (let i = firstNew; i < statements.length; i++) this.scopes.at(-1)?.seen.add(statements[i]!.term);
  }

  /** What has been seen since the last `open`, and wanted by each of some deadlines. */
  findings(deadlines: readonly number[]): Findings {
    const { wanted, seen } = this.scopes.at(-1)!;
    const blur = (terms: Iterable<Term> = []): readonly Term[] => {
      const blurred = new Set<Term>();
      for (const term of terms) blurred.add(this.namesakes.blur(term));
      // Most nodes have the same findings, and the bank keeps one list for them all.
      return this.primitives.group([...blurred].sort((a, b) => a.id - b.id)).args;
    };
    return { seen: blur(seen), wanted: deadlines.map((deadline) => blur(wanted.get(deadline))) };
  }

  /** Takes the findings of another node for those of one that is skipped, whose own deadlines are these. */
  repeat({ seen, wanted }: Findings, deadlines: readonly number[]): void {
    for (const term of seen) this.scopes.at(-1)?.seen.add(term);
    deadlines.forEach((deadline, i) => this.want(wanted[i]!.map((term) => ({ term, deadline }))));
  }

  /** Stops watching the innermost block. With `ask`, returns whether it has a race. */
  close(ask: boolean): boolean {
    const { level, wanted, seen } = this.scopes.pop()!;
    const raced = ask && wanted.has(level) && this.meet(wanted.get(level)!, seen);
    const outer = this.scopes.at(-1);
    if (!outer) return raced;
    outer.seen = union(outer.seen, seen);
    for (const [deadline, terms] of wanted) {
      if (deadline <= outer.level) outer.wanted.set(deadline, union(outer.wanted.get(deadline) ?? new Set(), terms));
    }
    return raced;
  }

  private meet(wanted: ReadonlySet<Term>, seen: ReadonlySet<Term>): boolean {
    const rootOf = (term: Term): FunctionSymbol | undefined => (term.args.length === 0 ? undefined : term.symbol);
    const byRoot = new Map<FunctionSymbol | undefined, Term[]>();
    for (const term of wanted) if (!byRoot.get(rootOf(term))?.push(term)) byRoot.set(rootOf(term), [term]);
    for (const term of seen) if (byRoot.get(rootOf(term))?.some((goal) => this.mayUnify(goal, term))) return true;
    return false;
  }

  private mayUnify(left: Term, right: Term): boolean {
    if (left === right || left.variable >= 0 || right.variable >= 0) return true;
    if (left.symbol === right.symbol) return left.args.every((arg, i) => this.mayUnify(arg, right.args[i]!));
    return this.namesakes.areAlike(left, right);
  }
}

/** Adds the smaller set to the larger. */
function union(a: Set<Term>, b: Set<Term>): Set<Term> {
  if (a.size < b.size) return union(b, a);
  for (const term of b) a.add(term);
  return a;
}
