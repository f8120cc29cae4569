import type { FunctionSymbol, Term } from "@trudy/terms";
import type { Goal } from "../knowledge/deduction.js";
import type { Primitives } from "../knowledge/primitives.js";
import type { Knowledge } from "../knowledge/saturation.js";

interface Scope {
  readonly level: number;
  /** The terms that the attacker needed for an input, by that input's deadline. */
  readonly wanted: Map<number, Set<Term>>;
  seen: Set<Term>;
}

/**
 * Finds out whether a block is worth putting off, as in dynamic partial-order reduction (Flanagan and Godefroid, 2005).
 * Running a block only adds to what the attacker knows and disables no other block. So running it later can matter only
 * if some goal of its inputs unifies with a statement that comes of a later output.
 */
export class Races {
  private readonly scopes: Scope[] = [];

  /** Any name that is `interchangeable` may stand for any other, because a session was skipped for its twin. */
  constructor(
    private readonly primitives: Primitives,
    private readonly isInterchangeable: (term: Term) => boolean,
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
    const rootOf = (term: Term): FunctionSymbol | undefined => (this.isInterchangeable(term) ? undefined : term.symbol);
    const byRoot = new Map<FunctionSymbol | undefined, Term[]>();
    for (const term of wanted) if (!byRoot.get(rootOf(term))?.push(term)) byRoot.set(rootOf(term), [term]);
    for (const term of seen) if (byRoot.get(rootOf(term))?.some((goal) => this.mayUnify(goal, term))) return true;
    return false;
  }

  private mayUnify(left: Term, right: Term): boolean {
    if (left === right || left.variable >= 0 || right.variable >= 0) return true;
    if (left.symbol === right.symbol) return left.args.every((arg, i) => this.mayUnify(arg, right.args[i]!));
    return this.isInterchangeable(left) && this.isInterchangeable(right);
  }
}

/** Adds the smaller set to the larger. */
function union(a: Set<Term>, b: Set<Term>): Set<Term> {
  if (a.size < b.size) return union(b, a);
  for (const term of b) a.add(term);
  return a;
}
