import type { Algebra, Destructor, Expression, Operator, Pattern, SymbolId, TypeId, VariableId } from "@trudy/calculus";
import { Matcher, Substitution, Unifier, subterms, variablesOf, type Term } from "@trudy/terms";
import { product, type Cases } from "./cases.js";
import { Conditions, type Comparison } from "./numbers/conditions.js";
import { RouteFacts } from "./route-facts.js";

/** If the hypotheses and disequalities hold, so does the conclusion. The witness is other terms of the same case. */
export interface Implication {
  readonly hypotheses: readonly Term[];
  readonly disequalities: readonly Term[];
  readonly conclusion: Term;
  readonly witness: readonly Term[];
}

/**
 * Evaluates expressions on symbolic values, by cases (Blanchet, 2008, sections 5.2.2, 9.1 and 9.2). The state is a
 * unifier, hypotheses and disequalities, and each generator undoes its changes as it moves on.
 *
 * Invariant: for any choice of one form per class of equal terms, every concrete evaluation is an instance of some
 * case with the chosen forms as its values. Equality is therefore syntactic here.
 */
export class Evaluator {
  readonly unifier: Unifier;
  readonly variables = new Map<VariableId, Term>();
  readonly disequalities: Conditions;
  /** The facts that the current case assumes, such as predicates that it takes to be true. */
  readonly hypotheses: Term[] = [];
  /** The disequalities and comparisons of the current case. */
  readonly constraints: Term[] = [];
  /** @internal */
  readonly routeFacts: RouteFacts;
  private readonly ruleForms = new Map<Term, readonly Term[]>();
  /** The left sides of rules, with variables that no value has. Only disequalities use them, and bind none. */
  private readonly patterns = new Map<Term, Term>();
  private readonly matcher: Matcher;
  private readonly true: Term;
  private readonly false: Term;

  constructor(readonly algebra: Algebra) {
    this.disequalities = new Conditions(algebra);
    this.unifier = new Unifier(algebra.bank);
    this.matcher = new Matcher(algebra.bank);
    this.routeFacts = new RouteFacts(algebra);
    this.true = algebra.theory.normalize(algebra.true);
    this.false = algebra.theory.normalize(algebra.false);
  }

  /** The current case as an implication, or `undefined` if it has turned out impossible. */
  implication(conclusion: Term, witness: readonly Term[] = []): Implication | undefined {
    const instance = (term: Term): Term => this.unifier.apply(term);
    const disequalities = this.disequalities.solve(this.constraints.map(instance));
    if (!disequalities) return undefined;
    const hypotheses = this.hypotheses.map(instance);
    return { hypotheses, conclusion: instance(conclusion), disequalities, witness: witness.map(instance) };
  }

  /** Every way for a function to succeed on any arguments. The attacker's abilities all come from here. */
  *rulesOf(symbol: SymbolId): Generator<{ args: readonly Term[]; result: Term; disequalities: readonly Term[] }> {
    const { bank, fail, model } = this.algebra;
    const mayFail = this.catchesFailure(symbol);
    const choices = (i: number): Term[] => [bank.freshVariable(), ...(mayFail.includes(i) ? [fail] : [])];
    for (const args of product(model.symbols[symbol]!.parameters.length, choices)) {
      this.algebra.checkpoint();
      for (const result of this.apply(symbol, args, false)) {
        const rule = this.implication(result, args);
        if (rule) yield { args: rule.witness, result: rule.conclusion, disequalities: rule.disequalities };
      }
    }
  }

  /** Whether an active attacker has the channel from the start, whatever the case. */
  isOpenChannel(channel: Term): boolean {
    const { algebra } = this;
    const isPublic = ({ symbol }: Term): boolean => algebra.isPublicConstructor(symbol);
    return algebra.model.settings.attacker === "active" && [...subterms([this.unifier.apply(channel)])].every(isPublic);
  }

  *assume(...facts: Term[]): Generator<void> {
    const length = this.hypotheses.push(...facts) - facts.length;
    yield;
    this.hypotheses.length = length;
  }

  *equal(left: Term, right: Term): Generator<void> {
    const mark = this.unifier.mark();
    if (!this.unifier.unify(left, right)) return;
    yield;
    this.unifier.undo(mark);
  }

  /** Requires the terms to differ for all values of the `universal` variables. */
  *differ(left: Term, right: Term, universal: readonly Term[] = []): Generator<void> {
    const { unifier, disequalities } = this;
    yield* this.require(disequalities.differ(unifier.apply(left), unifier.apply(right), universal));
  }

  private *require(...conditions: Term[]): Generator<void> {
    const { unifier, disequalities, constraints } = this;
    const solved = disequalities.solve(conditions.map((condition) => unifier.apply(condition)));
    if (!solved) return;
    const length = constraints.push(...solved) - solved.length;
    yield;
    constraints.length = length;
  }

  *bind(variable: VariableId, value: Term): Generator<void> {
    const before = this.variables.get(variable);
    this.variables.set(variable, value);
    yield;
    if (before) this.variables.set(variable, before);
  }

  /** The values of an expression. With `total`, also `algebra.fail` where it fails. */
  *values(expression: Expression, total = false): Generator<Term> {
    const { algebra } = this;
    const { fail } = algebra;
    algebra.checkpoint();
    switch (expression.kind) {
      case "variable": {
        const value = this.variables.get(expression.variable)!;
        if (total || value !== fail) yield value;
        return;
      }
      case "apply": {
        const catches = this.catchesFailure(expression.symbol).length > 0;
        for (const args of this.all(expression.args, total || catches, !catches)) {
          yield* this.apply(expression.symbol, args, total);
        }
        return;
      }
      case "operator":
        for (const left of this.values(expression.args[0]!, total)) {
          if (left === fail) yield fail;
          else yield* this.operate(expression.operator, left, expression.args[1], total);
        }
        return;
      case "plus":
        for (const value of this.values(expression.operand, total)) {
          yield value === fail ? fail : algebra.plus(value, expression.amount);
        }
        return;
      case "minus":
        for (const value of this.values(expression.operand, total)) {
          const rest = algebra.bank.freshVariable();
          if (value === fail) yield fail;
          else
            for (const fits of this.fits(value, algebra.plus(rest, expression.amount), [rest], total))
              yield fits ? rest : fail;
        }
        return;
      case "fail":
        if (total) yield fail;
        return;
      case "if":
        for (const condition of this.values(expression.condition, total)) {
          if (condition === fail) yield fail;
          else
            for (const holds of this.isTrue(condition))
              yield* this.values(holds ? expression.then : expression.else, total);
        }
        return;
      case "let": {
        const otherwise = total || expression.else.kind !== "fail";
        for (const matched of this.let(expression.pattern, expression.value, otherwise)) {
          yield* this.values(matched ? expression.then : expression.else, total);
        }
        return;
      }
      case "choice":
        throw new TypeError("a biprocess has two values, not one");
    }
  }

  /** The values of several expressions. With `strict`, those after one that fails count as failing too. */
  all(expressions: readonly Expression[], total = false, strict = true): Cases<Term[]> {
    const { fail } = this.algebra;
    const failed: boolean[] = [];
    const values = (index: number): Cases<Term> =>
      failed[index - 1] ? [fail] : this.values(expressions[index]!, total);
    if (!total || !strict) return product(expressions.length, values);
    return product(expressions.length, function* (index) {
      for (const value of values(index)) {
        failed[index] = value === fail;
        yield value;
      }
    });
  }

  /** The cases in which a value is `true` and, with `otherwise`, in which it is not. */
  isTrue(value: Term, otherwise = true): Cases<boolean> {
    if (value === this.true || value === this.false) return value === this.true ? [true] : otherwise ? [false] : [];
    return this.fits(value, this.true, [], otherwise);
  }

  /** The cases in which a test is true. */
  *holds(test: Expression): Generator<void> {
    for (const value of this.values(test)) yield* this.equal(value, this.true);
  }

  /** The cases of `let pattern = expression`: true where it binds and, with `otherwise`, false where it does not. */
  *let(pattern: Pattern, expression: Expression, otherwise: boolean): Generator<boolean> {
    const keepsFailure = pattern.kind === "bind" && pattern.mayFail === true;
    for (const value of this.values(expression, otherwise || keepsFailure)) {
      if (value === this.algebra.fail && !keepsFailure) yield false;
      else yield* this.match(pattern, value, otherwise);
    }
  }

  *match(pattern: Pattern, value: Term, otherwise = false): Generator<boolean> {
    const { algebra } = this;
    if (pattern.kind === "bind") {
      for (const fits of this.hasSort(value, algebra.model.variables[pattern.variable]!.type, otherwise)) {
        if (fits) for (const _ of this.bind(pattern.variable, value)) yield true;
        else yield false;
      }
    } else if (pattern.kind === "equal") {
      for (const expected of this.values(pattern.value, otherwise)) {
        if (expected === algebra.fail) yield false;
        else yield* this.fits(value, expected, [], otherwise);
      }
    } else {
      const inner = pattern.kind === "data" ? pattern.args : [pattern.operand];
      const parts = inner.map(() => algebra.bank.freshVariable());
      const shape =
        pattern.kind === "data" ? algebra.apply(pattern.symbol, parts) : algebra.plus(parts[0]!, pattern.amount);
      for (const fits of this.fits(value, shape, parts, otherwise)) {
        if (!fits) yield false;
        else
          for (const _ of this.assume(...this.routeFacts.ofArguments(shape)))
            yield* this.matchAll(inner, parts, otherwise);
      }
    }
  }

  /** The cases in which a value is a node or a path, if the type asks for one, and with `otherwise` in which it is not. */
  private *hasSort(value: Term, type: TypeId, otherwise: boolean): Generator<boolean> {
    const { algebra, routeFacts, unifier } = this;
    const sort = routeFacts.sortOf(type);
    if (!sort || value === algebra.fail) return yield true;
    const term = unifier.apply(value);
    if (term.variable < 0) return yield* routeFacts.sortOfRoot(term) === sort ? [true] : otherwise ? [false] : [];
    const fact = routeFacts.is(sort, term);
    if (this.hypotheses.some((known) => unifier.apply(known) === fact)) return yield true;
    for (const _ of this.assume(fact)) yield true;
    if (otherwise && !algebra.model.settings.typed) for (const _ of this.assume(routeFacts.not(fact))) yield false;
  }

  /** The positions at which a destructor can take a failed argument. */
  private catchesFailure(symbol: SymbolId): number[] {
    const { algebra } = this;
    const { kind, parameters } = algebra.model.symbols[symbol]!;
    const rules = kind === "destructor" ? algebra.destructorRules(symbol) : [];
    const catches = (i: number): boolean =>
      rules.some(({ left, mayFail }) => left.args[i] === algebra.fail || mayFail.has(left.args[i]!));
    return rules.length === 0 ? [] : [...parameters.keys()].filter(catches);
  }

  /** The results of a constructor, destructor or predicate on values that may have failed. */
  private *apply(symbol: SymbolId, args: readonly Term[], total: boolean): Generator<Term> {
    const { algebra } = this;
    const declaration = algebra.model.symbols[symbol]!;
    const application = algebra.apply(symbol, args);
    if (declaration.kind === "destructor") yield* this.destruct(declaration, application, total);
    else if (args.includes(algebra.fail)) {
      if (total) yield algebra.fail;
    } else if (declaration.kind === "predicate") {
      for (const _ of this.assume(application)) yield this.true;
      // No hypothesis says that a predicate with clauses is false, so that case is taken to be always possible.
      const denial = this.routeFacts.isPredicate(symbol) ? [this.routeFacts.not(application)] : [];
      for (const _ of this.assume(...denial)) yield this.false;
    } else {
      const rules = algebra.theory.rulesOf(application.symbol);
      if (rules.length === 0 || !algebra.theory.isReducible(this.unifier.apply(application))) yield application;
      for (const { left, right } of rules) yield* this.rewrite(application, algebra.group([left, right]));
    }
  }

  private *matchAll(patterns: readonly Pattern[], values: readonly Term[], otherwise: boolean): Generator<boolean> {
    const matched: boolean[] = [];
    const casesOf = (i: number): Cases<boolean> =>
      matched[i - 1] === false ? [false] : this.match(patterns[i]!, values[i]!, otherwise);
    const steps = product(patterns.length, function* (index) {
      for (matched[index] of casesOf(index)) yield matched[index]!;
    });
    for (const outcomes of steps) yield outcomes.at(-1) ?? true;
  }

  /** True where the value is an instance of the shape over its `own` variables and, with `otherwise`, false where not. */
  private *fits(value: Term, shape: Term, own: readonly Term[], otherwise: boolean): Generator<boolean> {
    for (const _ of this.equal(value, shape)) yield true;
    if (otherwise) for (const _ of this.differ(value, shape, own)) yield false;
  }

  private renamed(term: Term): Term {
    return new Substitution(variablesOf([term]).map((x) => [x, this.algebra.bank.freshVariable()])).apply(term);
  }

  /**
   * The result of a rule, given as the group of its two sides, where it applies. The bank keeps every copy of a rule, so
   * one is made only if the rule applies to some instances and not to all.
   */
  private *rewrite(application: Term, rule: Term): Generator<Term> {
    const { unifier, matcher } = this;
    const mark = unifier.mark();
    if (!unifier.unify(application, rule.args[0]!, 0, 1)) return;
    unifier.undo(mark);
    matcher.undo(0);
    const result = matcher.match(rule.args[0]!, unifier.apply(application)) && matcher.apply(rule.args[1]!);
    if (result) return yield result;
    const [left, right] = this.renamed(rule).args as [Term, Term];
    for (const _ of this.equal(application, left)) yield right.variable >= 0 ? unifier.apply(right) : right;
  }

  private *destruct({ ordered }: Destructor, application: Term, total: boolean): Generator<Term> {
    const { algebra } = this;
    const { fail } = algebra;
    const rules = algebra.destructorRules(application.symbol.id).filter(({ left, mayFail }) => {
      return left.args.every((arg, i) =>
        application.args[i] === fail ? arg === fail || mayFail.has(arg) : arg !== fail,
      );
    });
    const noneOf = (count: number): Cases<unknown> =>
      product(count, (i) => {
        const { left } = rules[i]!;
        const pattern = this.patterns.get(left) ?? this.patterns.set(left, this.renamed(left)).get(left)!;
        return this.differ(application, pattern, variablesOf([pattern]));
      });
    for (const [index, { left, right }] of rules.entries()) {
      const rule = algebra.group([left, right]);
      const forms = this.ruleForms.get(rule) ?? algebra.theory.variants([rule]).map(({ terms }) => terms[0]!);
      this.ruleForms.set(rule, forms);
      for (const form of forms) {
        for (const result of this.rewrite(application, form)) {
          if (total || result !== fail) for (const _ of noneOf(ordered ? index : 0)) yield result;
        }
      }
    }
    if (total) for (const _ of noneOf(rules.length)) yield fail;
  }

  private *operate(operator: Operator, left: Term, second: Expression | undefined, total: boolean): Generator<Term> {
    const truth = (holds: boolean): Term => (holds ? this.true : this.false);
    if (operator === "is_nat") {
      for (const _ of this.require(this.disequalities.isNumber(left))) yield this.true;
      for (const _ of this.require(this.disequalities.notNumber(left))) yield this.false;
      return;
    }
    if (operator === "not" || operator === "&&" || operator === "||") {
      for (const holds of this.isTrue(left)) {
        if (operator === "not") yield truth(!holds);
        else if (holds === (operator === "||")) yield truth(holds);
        else yield* this.values(second!, total);
      }
      return;
    }
    for (const right of this.values(second!, total)) {
      if (right === this.algebra.fail) yield right;
      else if (operator !== "=" && operator !== "<>") yield* this.compare(left, operator, right, total);
      else for (const same of this.fits(left, right, [], true)) yield truth(same === (operator === "="));
    }
  }

  /** A comparison fails unless both sides are numbers. */
  private *compare(left: Term, operator: Comparison, right: Term, total: boolean): Generator<Term> {
    const { disequalities } = this;
    const holds = disequalities.compare(left, operator, right);
    for (const _ of this.require(holds)) yield this.true;
    for (const _ of this.require(disequalities.negations(holds)[0]!)) yield this.false;
    if (!total) return;
    for (const _ of this.require(disequalities.notNumber(left))) yield this.algebra.fail;
    for (const _ of this.require(disequalities.isNumber(left), disequalities.notNumber(right))) yield this.algebra.fail;
  }
}
