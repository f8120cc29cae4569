import type { Conclusion, Correspondence, Fact, VariableId } from "@trudy/calculus";
import type { Clause, DerivedClause } from "@trudy/horn";
import { Ways, atomsOf, variablesIn, type Way } from "@trudy/symbolic";
import { Substitution, variablesOf, type Term } from "@trudy/terms";
import type { Analysis } from "../analysis.js";
import type { Label } from "../clauses/given.js";
import { evidenceOf } from "./evidence.js";
import { NO_FORCING, forcingOf, nextForcing, type Forcing } from "./forcing.js";
import { Injectivity } from "./injectivity.js";
import { casesOutside } from "./splitting.js";
import { linkOf, type Finding, type Suspect } from "./suspect.js";
import { Timeline } from "./timeline.js";

/** Work that yields now and then so that the caller can pause it. */
export type Pausing<T> = Generator<undefined, T>;

/** What must hold of a goal clause. */
interface Obligation {
  readonly conclusion: Conclusion;
  readonly variables: readonly VariableId[];
  /** The values of `variables`, from those that the clause concludes. */
  readonly valuesOf: (concluded: readonly Term[]) => readonly Term[];
  /** How many more times a clause may be split into cases. */
  readonly splits: number;
  readonly forcing: Forcing;
}

const MAX_SPLITS = 12;
const MAX_WAYS = 64;
/** Forcing is a second try at what selection avoided for fear of a loop, so it must end. */
const MAX_FORCED_STEPS = 2000;

/** Checks that the clauses that derive a query's premises all give its conclusion (Blanchet, 2008, section 7). */
export class QueryCheck {
  private readonly injectivity: Injectivity;
  private readonly root: Obligation;

  constructor(
    private readonly analysis: Analysis,
    private readonly query: Omit<Correspondence, "kind">,
    variables: readonly VariableId[],
  ) {
    this.injectivity = new Injectivity(analysis);
    const forcing = forcingOf(analysis);
    this.root = { conclusion: query.conclusion, variables, valuesOf: (values) => values, splits: MAX_SPLITS, forcing };
  }

  /** The reasons to doubt the query for the instances that one clause derives. There are none if it is proved. */
  suspects(clause: DerivedClause<Label>): Pausing<Suspect[]> {
    return this.check({ clause }, this.root);
  }

  private *check(finding: Finding, obligation: Obligation): Pausing<Suspect[]> {
    const { analysis, injectivity } = this;
    const { clause } = finding;
    const timeline = new Timeline(clause, analysis.vocabulary);
    if (timeline.isImpossible) return [];
    const mark = injectivity.mark();
    const suspects: Suspect[] = [];
    for (const { way, cases } of this.waysOf(clause, timeline, obligation)) {
      const doubts = yield* this.follow(way, cases, finding, obligation);
      if (doubts.length === 0) return [];
      injectivity.undo(mark);
      suspects.push(...doubts);
      // Its cases have tried every way again, unless it is its own events that are at fault.
      if (cases.length > 0 && !way.events.some(({ fact, before }) => before || isInjective(fact))) break;
    }
    if (suspects.length === 0) suspects.push({ kind: "unmatched", finding });

    const next = nextForcing(obligation.forcing, clause, analysis);
    if (!next) return suspects;
    const forced = analysis.saturation.force(clause, next.hypothesis);
    const doubts = yield* this.checkAll(
      forced,
      finding.outer,
      { ...obligation, forcing: next.forcing },
      MAX_FORCED_STEPS,
    );
    if (doubts?.length === 0) return [];
    injectivity.undo(mark);
    return [...(doubts ?? []), ...suspects];
  }

  /** The ways for a clause to give a conclusion, each with the cases that it does not cover, fewest first. */
  private waysOf(clause: Clause, timeline: Timeline, obligation: Obligation): { way: Way; cases: Clause[] }[] {
    const { analysis } = this;
    const { algebra, vocabulary } = analysis;
    const values = obligation.valuesOf(clause.conclusion.args[0]!.args);
    const bindings = new Map(
      obligation.variables.map((id, i) => [algebra.variable(id), algebra.theory.normalize(values[i]!)]),
    );
    const isTold = ({ fact, index }: Way["events"][number]): boolean =>
      !isInjective(fact) || vocabulary.meaning(clause.hypotheses[index]!)?.kind === "beginAt";
    const found: { way: Way; cases: Clause[] }[] = [];
    for (const way of new Ways(algebra, evidenceOf(clause, analysis), this.query).of(obligation.conclusion, bindings)) {
      const cases = way.events.every(isTold) ? casesOutside(way, clause, timeline, analysis) : undefined;
      if (cases && found.push({ way, cases }) === MAX_WAYS) break;
    }
    return found.sort((a, b) => a.cases.length - b.cases.length);
  }

  /** The doubts about the first clause that has any, or `undefined` if the search takes more than `steps`. */
  private *checkAll(
    search: Iterable<DerivedClause<Label> | undefined>,
    outer: Finding | undefined,
    obligation: Obligation,
    steps = Infinity,
  ): Pausing<Suspect[] | undefined> {
    for (const clause of search) {
      if (steps-- === 0) return undefined;
      const doubts = clause ? yield* this.check({ clause, outer }, obligation) : [];
      if (doubts.length > 0) return doubts;
      yield;
    }
    return [];
  }

  private *goOn(outer: Finding, goals: readonly Clause[], obligation: Obligation): Pausing<Suspect[]> {
    return (yield* this.checkAll(this.analysis.saturation.solve(goals, { kind: "goal" }), outer, obligation))!;
  }

  private *follow(way: Way, cases: readonly Clause[], finding: Finding, obligation: Obligation): Pausing<Suspect[]> {
    const { algebra } = this.analysis;
    const unmatched: Suspect[] = [{ kind: "unmatched", finding }];
    for (const { fact, index: hypothesis } of way.events) {
      const conflict = isInjective(fact) && this.injectivity.add({ fact, finding, hypothesis });
      if (conflict) return [conflict];
    }
    // Nested conclusions are proved one by one, so they must not have to agree on a value (the paper's V2.2).
    const open = way.events.flatMap(({ before }) =>
      before ? variablesIn(atomsOf(before), this.query.names).variables : [],
    );
    const unbound = open.filter((id) => !way.bindings.has(algebra.variable(id)));
    if (new Set(unbound).size < unbound.length || (cases.length > 0 && obligation.splits === 0)) return unmatched;

    for (const event of way.events) {
      const doubts = event.before ? yield* this.nested(way, event, finding, obligation) : [];
      if (doubts.length > 0) return doubts;
    }
    if (cases.length === 0) return [];
    // If a case needs forcing, the whole clause gets it and is split again.
    return yield* this.goOn(finding, cases, { ...obligation, splits: obligation.splits - 1, forcing: NO_FORCING });
  }

  /**
   * Derives the execution of the event that a hypothesis records, and checks what came before it. The clause's other
   * events go along as context: they may be later, but they fix the values of the occurrences that they name.
   */
  private nested(way: Way, event: Way["events"][number], finding: Finding, obligation: Obligation): Pausing<Suspect[]> {
    const { algebra, vocabulary, facts } = this.analysis;
    const { clause } = finding;
    const hypothesis = clause.hypotheses[event.index]!;
    const [value, occurrence] =
      vocabulary.meaning(hypothesis)?.kind === "beginAt"
        ? (hypothesis.args as [Term, Term])
        : [vocabulary.unrecorded(hypothesis).args[0]!, algebra.bank.freshVariable()];
    const context = clause.hypotheses.flatMap((fact) => {
      const kind = vocabulary.meaning(fact)?.kind;
      return kind === "beginAt"
        ? [vocabulary.make({ kind: "context" }, fact.args)]
        : kind === "context" || kind === "precise" || kind === "ran"
          ? [fact]
          : [];
    });
    const wanted = variablesIn(atomsOf(event.before!), this.query.names).variables;
    const variables = wanted.filter((id) => way.bindings.has(algebra.variable(id)));
    const values = variables.map((id) => way.bindings.get(algebra.variable(id))!);
    // A value that the query has built may become reducible, which would drop the goal. Its variables never do.
    const parts = variablesOf(values);
    const valuesOf = (concluded: readonly Term[]): Term[] =>
      new Substitution(parts.map((part, i) => [part, concluded[i]!])).applyAll(values);
    // An injective event belongs to one instance of the premises, so it identifies that instance too.
    const identities = [...clause.conclusion.args[1]!.args, ...(isInjective(event.fact) ? [occurrence] : [])];
    const goal = {
      hypotheses: [vocabulary.make({ kind: "end" }, [value, occurrence]), ...context],
      conclusion: facts.goalFact(parts, identities, clause.conclusion.args[2]!.args),
      disequalities: clause.disequalities,
      witness: linkOf(clause),
    };
    return this.goOn(finding, [goal], { ...obligation, conclusion: event.before!, variables, valuesOf });
  }
}

function isInjective(fact: Fact): boolean {
  return fact.kind === "event" && fact.injective;
}
