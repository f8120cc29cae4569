import { alternativesOf, freeVariables, termsOf } from "@trudy/calculus";
import type { Condition, Correspondence, Expression, Fact, VariableId } from "@trudy/calculus";
import type { Gain, Lemma } from "@trudy/horn";
import { atomsOf, product, variablesIn, type Cases, type Evaluator } from "@trudy/symbolic";
import { variablesOf, type Term } from "@trudy/terms";
import type { Analysis } from "../analysis.js";
import { partsOf } from "../clauses/simplifications.js";
import { isEarlier, latestOf } from "./induction.js";
import { isSubterm, withSubterms } from "./subterm.js";
import type { Theorem } from "./theorem.js";

type Atom = Fact | Condition;

/** A theorem with more alternatives than this would split each clause too finely to help. */
const MAX_ALTERNATIVES = 256;

const GAINS: Readonly<Record<string, Gain | undefined>> = {
  discard: "refutation",
  instantiate: "instance",
  full: "any",
};

/** The theorems of an analysis, in the terms of its clauses. */
export function compileTheorems(analysis: Analysis, evaluator: Evaluator): Lemma[] {
  return analysis.theorems.flatMap((theorem) => [...new Compilation(analysis, evaluator, theorem).lemmas()]);
}

/** The event, table or predicate of an atom, or else its kind. Comparisons have none. */
function relationOf(atom: Atom): string | number | undefined {
  if (atom.kind !== "condition") return "symbol" in atom ? atom.symbol : atom.kind;
  return atom.test.kind === "apply" ? atom.test.symbol : undefined;
}

function restrictsAttacker({ statement: { kind, property } }: Theorem): boolean {
  return kind === "restriction" && (property as Correspondence).premises.some((atom) => atom.kind === "attacker");
}

class Compilation {
  private readonly property: Correspondence;

  constructor(
    private readonly analysis: Analysis,
    private readonly evaluator: Evaluator,
    private readonly theorem: Theorem,
  ) {
    this.property = theorem.statement.property as Correspondence;
  }

  /**
   * A lemma for each site of the premises' bound names. Premises are matched as they are written, so that their
   * variables stand for subterms of a clause, which are in the form that the clauses' invariant speaks of.
   */
  *lemmas(): Generator<Lemma> {
    const { analysis, evaluator, theorem, property } = this;
    const { algebra, vocabulary } = analysis;
    const alternatives: Atom[][] = [];
    for (const atoms of alternativesOf(property.conclusion, algebra.checkpoint))
      if (alternatives.push(atoms) > MAX_ALTERNATIVES) return;
    const { variables, names } = variablesIn(property.premises, property.names);
    for (const id of variables) evaluator.variables.set(id, algebra.bank.freshVariable());
    const searches = property.premises.filter((atom) => isSubterm(algebra.model, atom));
    const tests = property.premises.flatMap((atom) => (relationOf(atom) === undefined ? termsOf(atom) : []));
    const facts = property.premises.filter((atom) => relationOf(atom) !== undefined && !searches.includes(atom));
    const [inSaturation, inVerification] = [this.gain("Sat", facts), this.gain("Verif", facts)];

    for (const _ of analysis.names.constrain(names, evaluator)) {
      const parts = facts.map((atom) => this.premisesOf(atom));
      // A premise such as `attacker(())` is true from the start, so it is never earlier than itself.
      if (theorem.isHypothesis && parts.some(({ length }) => length === 0)) continue;
      const patterns = parts.flat();
      const times = patterns.flatMap((fact) => vocabulary.timeOf(fact) ?? []);
      const sought = searches.flatMap((atom) => this.premisesOf(atom));
      const matched = variablesOf(patterns).filter((variable) => !times.includes(variable));
      const all = variablesOf([...matched, ...sought]);
      // An equation can put a variable into a bound name's description and nowhere else.
      if (!variablesOf(variables.map((id) => this.valueOf(id))).every((variable) => all.includes(variable))) continue;
      if (!variablesOf(sought.map(({ args }) => args[1]!)).every((variable) => matched.includes(variable))) continue;
      const pattern = algebra.group([...all, vocabulary.now ?? vocabulary.nothing]);
      yield {
        premises: patterns,
        conditions: tests.map((test) => this.conditionOf(test)),
        variables: [...matched, ...times],
        valuesOf: (terms, clause) => {
          const [values, when] = [terms.slice(0, matched.length), terms.slice(matched.length)];
          if (theorem.isHypothesis && !isEarlier(when, clause, vocabulary)) return [];
          const time = vocabulary.now ? latestOf(when, vocabulary) : vocabulary.nothing;
          if (sought.length === 0) return [algebra.group([...values, time])];
          const found = withSubterms(new Map(matched.map((x, i) => [x, values[i]!])), sought, algebra);
          return found.map((bindings) => algebra.group([...all.map((x) => bindings.get(x)!), time]));
        },
        outcomes: alternatives.flatMap((atoms) => [...this.outcomes(atoms, variables, pattern)]),
        readsRecords: !this.mayFeedItself(),
        gainOn: ({ conclusion }) => (vocabulary.meaning(conclusion)?.kind === "goal" ? inVerification : inSaturation),
        onUse: () => analysis.used.add(theorem),
      };
    }
  }

  private valueOf(id: VariableId): Term {
    return this.evaluator.unifier.apply(this.evaluator.variables.get(id)!);
  }

  private written(term: Expression): Term {
    return this.analysis.algebra.term(term, (id) => this.valueOf(id));
  }

  /** The hypotheses that make a premise true, each with a time of its own. */
  private premisesOf(atom: Atom): Term[] {
    const { vocabulary, facts, algebra } = this.analysis;
    if (atom.kind === "condition") return [this.written(atom.test)];
    const open = [
      facts.stated(
        atom,
        termsOf(atom).map((term) => this.written(term)),
      ),
    ];
    const parts: Term[] = [];
    for (const fact of open) {
      const inner = partsOf(vocabulary, fact);
      if (inner) open.push(...inner);
      else parts.push(vocabulary.now ? vocabulary.retimed(fact, algebra.bank.freshVariable()) : fact);
    }
    return parts;
  }

  private conditionOf(test: Expression): Term {
    const { disequalities } = this.analysis;
    const { operator, args } = test as Expression & { kind: "operator" };
    const [left, right] = args.map((arg) => this.written(arg)) as [Term, Term];
    if (operator === "is_nat") return disequalities.isNumber(left);
    return operator === "<>" ? disequalities.differ(left, right) : disequalities.compare(left, operator as "<", right);
  }

  /**
   * The cases in which an alternative is true. What it says of time, order and injectivity is left out.
   *
   * `attacker(M)` there may mean only that the attacker can compute `M`. That does not say when it first has `M`, nor
   * that it ever does, which is what a restriction is about.
   */
  private *outcomes(
    atoms: readonly Atom[],
    bound: readonly VariableId[],
    subject: Term,
  ): Generator<Lemma["outcomes"][number]> {
    const { evaluator, analysis } = this;
    const { algebra, facts, vocabulary, observed } = analysis;
    const { types, variables: declared } = algebra.model;
    const isTimeless = (atom: Atom): boolean =>
      termsOf(atom)
        .flatMap(freeVariables)
        .every((id) => declared[id]!.type !== types.indexOf("time"));
    const mayMislead = this.theorem.statement.kind !== "restriction" && analysis.theorems.some(restrictsAttacker);
    const kept = atoms.filter((atom) => isTimeless(atom) && !(mayMislead && atom.kind === "attacker"));
    const { variables, names } = variablesIn(kept, this.property.names);
    for (const id of variables) if (!bound.includes(id)) evaluator.variables.set(id, algebra.bank.freshVariable());
    function* assume(atom: Atom): Cases {
      if (atom.kind === "condition") return yield* evaluator.holds(atom.test);
      const isUndated = atom.kind === "attacker" && observed.firsts.has("attacker");
      for (const args of evaluator.all(termsOf(atom))) {
        const fact = facts.stated(atom, args);
        yield* evaluator.assume(isUndated ? vocabulary.retimed(fact, vocabulary.sometime) : fact);
      }
    }
    const own = names.filter(({ variable }) => !bound.includes(variable));
    for (const _ of analysis.names.constrain(own, evaluator)) {
      for (const _ of product(kept.length, (i) => assume(kept[i]!))) {
        const found = evaluator.implication(subject);
        if (found)
          yield { pattern: found.conclusion, hypotheses: found.hypotheses, disequalities: found.disequalities };
      }
    }
  }

  /** Whether it may conclude a fact with new terms, from which the theorems lead back to one of its premises. */
  private mayFeedItself(): boolean {
    const { premises, conclusion } = this.property;
    const given = premises.flatMap(termsOf).flatMap(freeVariables);
    const isOld = (term: Expression): boolean =>
      term.kind === "variable" ? given.includes(term.variable) : freeVariables(term).length === 0;
    const grown = atomsOf(conclusion).filter((atom) => !termsOf(atom).every(isOld));
    const reached = new Set(grown.map(relationOf));
    const needs = (some: readonly Atom[], relation: unknown): boolean =>
      relation !== undefined && some.some((atom) => relationOf(atom) === relation);
    for (const relation of reached) {
      if (needs(premises, relation)) return true;
      for (const { statement } of this.analysis.theorems) {
        const other = statement.property as Correspondence;
        if (needs(other.premises, relation))
          for (const atom of atomsOf(other.conclusion)) reached.add(relationOf(atom));
      }
    }
    return false;
  }

  /** Events stay in the clauses, so a theorem about them can wait for the goal. Other premises do not. */
  private gain(stage: "Sat" | "Verif", premises: readonly Atom[]): Gain | undefined {
    const { options } = this.theorem.statement;
    const { others } = this.analysis.algebra.model.settings;
    const own = options.find((option) => option.endsWith(stage))?.slice(0, -stage.length);
    const canWait = stage === "Sat" && premises.every(({ kind }) => kind === "event");
    const setting = others[stage === "Sat" ? "saturationApplication" : "verificationApplication"];
    return GAINS[own ?? setting ?? (canWait ? "instantiate" : "full")];
  }
}
