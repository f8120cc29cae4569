import type { ProcessId } from "@trudy/calculus";
import { foldTerm, type Term } from "@trudy/terms";
import { stepsUnder } from "../process/layout.js";
import type { Semantics } from "../process/semantics.js";

/**
 * The fresh names that may stand for one another in what `Races` has seen, because the search has skipped a part that
 * differs from another only in them. The sides must have no replication, so that each `new` makes one name.
 */
export class Namesakes {
  /** The `new` steps that have the shape of another on their side, as those of equal sessions do. */
  private readonly repeated = new Set<ProcessId>();
  /** The names that twins had of their own, and the steps at which they could make more. */
  private readonly swapped = new Set<Term | ProcessId>();
  /** Stands for any name that is repeated or swapped. */
  private readonly someName: Term;
  private blurred = new Map<Term, Term>();

  constructor(private readonly semantics: Semantics) {
    const { context, layout, roots } = semantics;
    const { bank, model } = context.algebra;
    this.someName = bank.apply(bank.freshSymbol("some name", 0));
    for (const root of roots) {
      const firsts = new Map<number, ProcessId>();
      for (const step of stepsUnder(model, [root])) {
        if (model.processes[step]!.kind !== "new") continue;
        const first = firsts.get(layout.shapes[step]!);
        if (first === undefined) firsts.set(layout.shapes[step]!, step);
        else this.repeated.add(first).add(step);
      }
    }
  }

  /** Whether a term is a name of which an equal session has a copy. */
  isRepeated(term: Term): boolean {
    const step = this.semantics.threads.names.get(term);
    return step !== undefined && this.repeated.has(step);
  }

  /** Notes that a thread was skipped for its twin: the names that the two have of their own, and where they wait. */
  swap(names: readonly Term[], steps: readonly ProcessId[]): void {
    const { swapped } = this;
    const { size } = swapped;
    const unseen = steps.filter((step) => !swapped.has(step));
    for (const item of [...names, ...stepsUnder(this.semantics.context.algebra.model, unseen)]) swapped.add(item);
    if (swapped.size > size) this.blurred = new Map();
  }

  /** A term that stands for this one whatever the repeated names, the swapped names and the variables are called. */
  blur(term: Term): Term {
    const { bank, variables } = this.semantics.context.primitives;
    const combine = (part: Term, args: Term[]): Term => {
      if (part.variable >= 0) return variables.slot(0);
      return this.isBlurred(part) ? this.someName : bank.apply(part.symbol, args);
    };
    return this.blurred.get(term) ?? foldTerm(term, combine, this.blurred);
  }

  /** Whether two different terms are names of which one may stand for the other. */
  areAlike(a: Term, b: Term): boolean {
    if (a === this.someName || b === this.someName) return this.isBlurred(a === this.someName ? b : a);
    return this.isSwapped(a) && this.isSwapped(b);
  }

  private isBlurred(term: Term): boolean {
    return this.isRepeated(term) || this.isSwapped(term);
  }

  private isSwapped(term: Term): boolean {
    const step = this.swapped.size > 0 ? this.semantics.threads.names.get(term) : undefined;
    return step !== undefined && (this.swapped.has(term) || this.swapped.has(step));
  }
}
