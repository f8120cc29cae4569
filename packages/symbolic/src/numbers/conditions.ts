import type { Algebra } from "@trudy/calculus";
import { Disequalities, Substitution, variablesOf, type FunctionSymbol, type Matcher, type Term } from "@trudy/terms";
import { Bounds } from "./bounds.js";

export type Comparison = "<" | "<=" | ">" | ">=";

/** Constraints in solved form, taken apart. */
interface Parts {
  readonly bounds: Bounds;
  /** Variables that are no numbers. */
  readonly others: ReadonlySet<Term>;
  readonly unequal: readonly Term[];
}

/**
 * Disequalities together with comparisons of natural numbers: `atLeast(M, N)`, which also says that both are numbers,
 * and `notNumber(M)`. Terms must be in normal form, so that their root tells whether they can be numbers.
 *
 * `solve` decides comparisons exactly. It may accept disequalities that leave a bounded number no value.
 */
export class Conditions extends Disequalities {
  /** Whether a comparison has been made. Until then nothing here costs any time. */
  comparesNumbers = false;
  private readonly atLeastSymbol: FunctionSymbol;
  private readonly notNumberSymbol: FunctionSymbol;
  /** What stands for the first universal variable of a disequality. */
  private readonly anything: Term;
  private readonly analyses = new Map<Term, Parts | undefined>();

  constructor(private readonly algebra: Algebra) {
    const { bank, theory, model } = algebra;
    super(bank, model.equations.length > 0 ? theory.unifiers.bind(theory) : undefined);
    this.atLeastSymbol = bank.freshSymbol("atLeast", 2);
    this.notNumberSymbol = bank.freshSymbol("notNumber", 1);
    const variable = bank.variable(0);
    this.anything = this.differ(variable, variable, [variable]).args[0]!;
  }

  compare(left: Term, operator: Comparison, right: Term): Term {
    const { algebra } = this;
    const [large, small] = operator.startsWith(">") ? [left, right] : [right, left];
    this.comparesNumbers = true;
    return algebra.bank.apply(this.atLeastSymbol, [large, algebra.plus(small, operator.endsWith("=") ? 0 : 1)]);
  }

  isNumber(term: Term): Term {
    return this.compare(term, ">=", this.algebra.zero);
  }

  /** @internal */
  notNumber(term: Term): Term {
    this.comparesNumbers = true;
    return this.algebra.bank.apply(this.notNumberSymbol, [term]);
  }

  /** Constraints of which one holds exactly when a result of `compare` does not. */
  negations({ args }: Term): Term[] {
    return [this.compare(args[0]!, "<", args[1]!), ...args.map((arg) => this.notNumber(arg))];
  }

  /** @internal */
  isComparison({ symbol }: Term): boolean {
    return symbol === this.atLeastSymbol || symbol === this.notNumberSymbol;
  }

  override solve(constraints: readonly Term[]): Term[] | undefined {
    if (!this.hasComparison(constraints)) return super.solve(constraints);
    const parts = this.analyse(constraints);
    if (!parts) return undefined;
    const { algebra } = this;
    const { bounds, others, unequal } = parts;
    const solved = [...unequal, ...[...others].map((variable) => this.notNumber(variable))];
    for (const a of bounds.numbers) {
      for (const b of bounds.numbers) {
        const gap = bounds.of(a, b);
        const isDirect = a === algebra.zero || b === algebra.zero;
        if (a === b || gap === -Infinity) continue;
        if (isDirect || gap > bounds.of(a, algebra.zero) + bounds.of(algebra.zero, b))
          solved.push(this.compare(algebra.plus(a, -gap), ">=", algebra.plus(b, gap)));
      }
    }
    return solved;
  }

  override imply(solved: readonly Term[], constraints: readonly Term[]): boolean {
    if (!this.hasComparison(solved) && !this.hasComparison(constraints)) return super.imply(solved, constraints);
    const parts = this.analyse(solved);
    if (!parts) return true;
    return constraints.every((constraint) => {
      if (solved.includes(constraint)) return true;
      if (constraint.symbol === this.atLeastSymbol) return this.isAtLeast(parts.bounds, constraint);
      if (constraint.symbol === this.notNumberSymbol) {
        const { rest } = this.algebra.countSuccessors(constraint.args[0]!);
        return rest.variable >= 0 ? parts.others.has(rest) : rest !== this.algebra.zero;
      }
      const isImplied = (part: Term): boolean =>
        this.isAlwaysTrue(parts.bounds, part) || super.imply(parts.unequal, [part]);
      return super.solve([constraint])?.every(isImplied) ?? false;
    });
  }

  override implyMatched(solved: readonly Term[], constraints: readonly Term[], matcher: Matcher): boolean {
    if (!this.hasComparison(solved) && !this.hasComparison(constraints))
      return super.implyMatched(solved, constraints, matcher);
    const variables = variablesOf(constraints);
    if (!variables.every((variable) => matcher.get(variable))) return false;
    const values = new Substitution(variables.map((variable) => [variable, matcher.get(variable)!]));
    return this.imply(solved, values.applyAll(constraints));
  }

  /** The bounds that satisfiable constraints put on the variables that they make numbers. */
  boundsOf(constraints: readonly Term[]): Bounds {
    return this.analyse(constraints)!.bounds;
  }

  /** The pairs of terms that satisfiable constraints force to be one number. */
  equalities(constraints: readonly Term[]): [Term, Term][] {
    if (!this.hasComparison(constraints)) return [];
    const { algebra } = this;
    const bounds = this.boundsOf(constraints);
    return bounds.numbers.flatMap((a, i): [Term, Term][] => {
      const b = bounds.numbers.slice(0, i).find((other) => bounds.of(a, other) + bounds.of(other, a) === 0);
      return b ? [[algebra.plus(a, bounds.of(b, a)), algebra.plus(b, bounds.of(a, b))]] : [];
    });
  }

  private hasComparison(constraints: readonly Term[]): boolean {
    return this.comparesNumbers && constraints.some((constraint) => this.isComparison(constraint));
  }

  private isAtLeast(bounds: Bounds, constraint: Term): boolean {
    const { algebra } = this;
    const [a, b] = constraint.args.map((arg) => algebra.countSuccessors(arg));
    const gap = b!.count - a!.count;
    if (bounds.has(a!.rest) && bounds.has(b!.rest)) return bounds.of(a!.rest, b!.rest) >= gap;
    // Where types are enforced, whatever is compared is a number, although no constraint says so.
    const isOpen = ({ rest }: { rest: Term }): boolean => rest.variable >= 0 || rest === algebra.zero;
    if (!algebra.model.settings.typed || !isOpen(a!) || !isOpen(b!)) return false;
    return (a!.rest === b!.rest ? 0 : bounds.has(b!.rest) ? bounds.of(algebra.zero, b!.rest) : -Infinity) >= gap;
  }

  /** Whether the bounds alone make a solved disequality true. */
  private isAlwaysTrue(bounds: Bounds, { args: [variables, values] }: Term): boolean {
    const { zero, theory } = this.algebra;
    return variables!.args.some((variable, i) => {
      if (!bounds.has(variable)) return false;
      const { count, rest } = this.algebra.countSuccessors(values!.args[i]!);
      if (bounds.has(rest)) return bounds.of(variable, rest) > count || -bounds.of(rest, variable) < count;
      // Disequalities are modulo the equations, by which an instance of the other side may be a number.
      const isNoNumber =
        this.algebra.declaration(rest.symbol) !== undefined && theory.rulesOf(rest.symbol).length === 0;
      return isNoNumber || -bounds.of(zero, variable) < count;
    });
  }

  private analyse(constraints: readonly Term[]): Parts | undefined {
    const key = this.algebra.group(constraints);
    if (!this.analyses.has(key)) this.analyses.set(key, this.partsOf(constraints));
    return this.analyses.get(key);
  }

  private partsOf(constraints: readonly Term[]): Parts | undefined {
    const { algebra } = this;
    const sidesOf = (symbol: FunctionSymbol): { count: number; rest: Term }[][] =>
      constraints.flatMap((c) => (c.symbol === symbol ? [c.args.map((arg) => algebra.countSuccessors(arg))] : []));
    const comparisons = sidesOf(this.atLeastSymbol);
    const numbers = new Set(comparisons.flat().map(({ rest }) => rest));
    numbers.delete(algebra.zero);
    if ([...numbers].some(({ variable }) => variable < 0)) return undefined;
    const bounds = new Bounds(
      algebra.zero,
      [...numbers].sort((a, b) => a.variable - b.variable),
    );
    if (!comparisons.every(([a, b]) => bounds.require(a!.rest, b!.rest, b!.count - a!.count))) return undefined;

    const others = sidesOf(this.notNumberSymbol).map(([side]) => side!.rest);
    if (others.some((rest) => algebra.model.settings.typed || bounds.has(rest))) return undefined;
    const solved = super.solve(constraints.filter((constraint) => !this.isComparison(constraint)));
    const unequal = solved && this.tighten(bounds, solved);
    return unequal && { bounds, unequal, others: new Set(others.filter(({ variable }) => variable >= 0)) };
  }

  /** Moves into the bounds each disequality that rules out an end of a range, and returns the rest. */
  private tighten(bounds: Bounds, unequal: readonly Term[]): readonly Term[] | undefined {
    const { algebra } = this;
    for (;;) {
      unequal = unequal.filter((constraint) => !this.isAlwaysTrue(bounds, constraint));
      const [tighter] = unequal.flatMap(({ args: [variables, values] }): [Term, Term, number][] => {
        const variable = variables!.args[0]!;
        const { count, rest } = algebra.countSuccessors(values!.args[0]!);
        if (variables!.args.length > 1 || !bounds.has(variable)) return [];
        if (rest === this.anything) return [[algebra.zero, variable, 1 - count]];
        if (!bounds.has(rest)) return [];
        if (bounds.of(variable, rest) === count) return [[variable, rest, count + 1]];
        return bounds.of(rest, variable) === -count ? [[rest, variable, 1 - count]] : [];
      });
      if (!tighter) return unequal;
      if (!bounds.require(...tighter)) return undefined;
    }
  }
}
