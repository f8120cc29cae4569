import type { Expression, Location, Pattern, SymbolId } from "@trudy/calculus";
import type { Clause } from "@trudy/horn";
import { Evaluator, type Cases } from "@trudy/symbolic";
import { subterms, type Term } from "@trudy/terms";
import type { Pairs } from "../clauses/pairs.js";
import { expressionsOf } from "../models/expressions.js";
import type { Images } from "./images.js";

/**
 * An evaluator that follows every outcome of every test. Wherever a test fails, or an equation does not apply, it notes
 * a clause that concludes `bad` if some values of the secrets would change that.
 */
export class Watcher extends Evaluator {
  override readonly disequalities: Evaluator["disequalities"];
  readonly tests: { readonly clause: Clause; readonly location: Location | undefined }[] = [];
  private readonly locations = new Map<Expression | Pattern, Location>();
  private location: Location | undefined = undefined;

  constructor(
    private readonly pairs: Pairs,
    private readonly images: Images,
  ) {
    super(pairs.algebra);
    this.disequalities = pairs.evaluator.disequalities;
    for (const step of pairs.algebra.model.processes) {
      const patterns = "pattern" in step ? [step.pattern] : "patterns" in step ? step.patterns : [];
      for (const part of [...expressionsOf(step), ...patterns]) this.locations.set(part, step.location);
    }
  }

  override *values(expression: Expression, total = false): Generator<Term> {
    const { fail, theory } = this.algebra;
    for (const value of this.within(expression, super.values(expression, true))) {
      for (const built of expression.kind === "apply" ? this.builtBy(expression.symbol, value) : []) {
        for (const { left } of theory.rulesOf(built.symbol)) {
          for (const _ of this.assume(this.images.unlike(built, left))) this.note(built, left);
        }
      }
      if (total || value !== fail) yield value;
    }
  }

  override *isTrue(value: Term, otherwise = true): Generator<boolean> {
    for (const holds of super.isTrue(value, true)) if (holds || otherwise) yield holds;
  }

  override *holds(test: Expression): Generator<void> {
    for (const value of this.values(test)) for (const _ of this.isTrue(value, false)) yield;
  }

  override *match(pattern: Pattern, value: Term, otherwise = false): Generator<boolean> {
    for (const fits of this.within(pattern, super.match(pattern, value, true))) if (fits || otherwise) yield fits;
  }

  /** Values come in every form already, but the rule of a destructor does not. */
  override *differ(left: Term, right: Term, universal: readonly Term[] = []): Generator<void> {
    const isRule = this.algebra.declaration(right.symbol)?.kind === "destructor";
    const forms = isRule ? this.algebra.theory.variants([right]).map(({ terms }) => terms[0]!) : [right];
    for (const _ of super.differ(left, right, universal)) {
      for (const form of forms) this.note(left, form);
      yield;
    }
  }

  /**
   * The parts of a function's result that are new, as far as an equation could apply to them. The right side of a rule
   * can build such a part at any depth, and so can that of a destructor's variant, whatever is written there. A name
   * stays as it is, so its arguments are no parts.
   */
  private builtBy(id: SymbolId, result: Term): Iterable<Term> {
    const { algebra } = this;
    const sides =
      algebra.model.symbols[id]!.kind === "destructor"
        ? algebra.destructorRules(id).flatMap(({ left, right }) => [left, right])
        : algebra.theory.rulesOf(algebra.symbol(id)).map(({ right }) => right);
    if (!algebra.theory.touches(sides)) return result.symbol.id === id ? [result] : [];
    return subterms([result], ({ symbol }) => algebra.declaration(symbol) !== undefined);
  }

  private note(left: Term, right: Term): void {
    const clause = this.implication(this.pairs.bad, this.images.coincide(left, right));
    if (!clause) return;
    const { hypotheses, witness, disequalities, conclusion } = clause;
    this.tests.push({
      clause: { hypotheses: [...hypotheses, ...witness], disequalities, conclusion },
      location: this.location,
    });
  }

  /** Keeps `location` at a step while a part of that step is being evaluated. */
  private *within<T>(part: Expression | Pattern, cases: Cases<T>): Generator<T> {
    const location = (this.location = this.locations.get(part) ?? this.location);
    for (const found of cases) {
      yield found;
      this.location = location;
    }
  }
}
