import type { Algebra } from "@trudy/calculus";
import type { Clause } from "@trudy/horn";
import type { Order, Way } from "@trudy/symbolic";
import { Substitution, unify, variablesOf, type Term } from "@trudy/terms";
import type { Analysis } from "../analysis.js";
import { linkOf } from "./suspect.js";
import type { Timeline } from "./timeline.js";

/** A goal for the instances of a clause in which more is true. */
function narrowed(
  clause: Clause,
  { substitution = new Substitution(), facts = [], constraints = [] }: Narrowing,
): Clause {
  const [conclusion, ...hypotheses] = substitution.applyAll(linkOf(clause)) as [Term, ...Term[]];
  return {
    conclusion,
    hypotheses: [...hypotheses, ...facts],
    disequalities: [...substitution.applyAll(clause.disequalities), ...constraints],
    witness: [conclusion, ...hypotheses],
  };
}

interface Narrowing {
  readonly substitution?: Substitution;
  readonly facts?: readonly Term[];
  readonly constraints?: readonly Term[];
}

/**
 * Goals that cover the instances of a clause in which a way may not give the conclusion, or `undefined` if splitting
 * the clause would not help that way.
 */
export function casesOutside(way: Way, clause: Clause, timeline: Timeline, analysis: Analysis): Clause[] | undefined {
  const { algebra, disequalities } = analysis;
  if (way.orders.some((order) => timeline.decide(order) === false)) return undefined;
  const open = way.orders.find((order) => timeline.decide(order) === undefined);
  const narrowings: Narrowing[] | undefined = open
    ? settle(open, clause, timeline, analysis)
    : [
        ...way.unless.flatMap((pair) => equating(pair, algebra)).map((substitution) => ({ substitution })),
        ...way.provided
          .flatMap((comparison) => disequalities.negations(comparison))
          .filter((negation) => disequalities.solve([...clause.disequalities, negation]))
          .map((negation) => ({ constraints: [negation] })),
      ];
  return narrowings?.map((narrowing) => narrowed(clause, narrowing));
}

/**
 * Substitutions that cover, as they are written, the values under which two terms are equal. A unifier covers them only
 * modulo the equations, whereas clauses speak of one irreducible form of each value, so it is taken in all its variants.
 */
function equating(pair: readonly [Term, Term], { theory }: Algebra): Substitution[] {
  const variables = variablesOf(pair);
  return theory
    .unifiers(...pair)
    .flatMap((unifier) => theory.variants(unifier.applyAll(variables)))
    .map(({ terms }) => new Substitution(variables.map((variable, i) => [variable, terms[i]!])));
}

/** Cases that cover the clause and say more about two moments: what the later event needs, or else each order. */
function settle(
  { left, operator, right }: Order,
  clause: Clause,
  timeline: Timeline,
  { vocabulary }: Analysis,
): Narrowing[] | undefined {
  const later = clause.hypotheses.find(
    (fact) => vocabulary.meaning(fact)?.kind === "beginAt" && fact.args[1] === right,
  );
  if (later && (operator === "<" || operator === "<=") && !timeline.isDerived(right))
    return [{ facts: [vocabulary.make({ kind: "end" }, later.args.slice(0, 2))] }];
  if (!timeline.isOccurrence(left) || !timeline.isOccurrence(right)) return undefined;
  const inOrder = (first: Term, second: Term): Narrowing => ({
    facts: [vocabulary.make({ kind: "ran" }, [first, vocabulary.before(second)])],
  });
  const substitution = unify(left, right);
  return [inOrder(right, left), ...(substitution ? [{ substitution }] : []), inOrder(left, right)];
}
