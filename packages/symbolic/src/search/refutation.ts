import type { Algebra, Conclusion, Correspondence, Fact } from "@trudy/calculus";
import type { Option, Point } from "@trudy/constraints";
import { variablesOf, type Term } from "@trudy/terms";
import type { Conditions } from "../numbers/conditions.js";
import { RouteFacts } from "../route-facts.js";
import { atomsOf, nestedFacts, termsOf } from "../queries.js";
import { Ways, type Bindings, type Evidence, type Way } from "../ways.js";
import type { Setting } from "./medium.js";
import type { Node } from "./node.js";
import type { PartialRun } from "./partial-run.js";
import { argumentsAt, type Trigger } from "./premises.js";
import type { Creation } from "./unfolding.js";

/** A whole way for a conclusion to hold, nested parts included. */
interface Witness {
  readonly bindings: Bindings;
  readonly takes: readonly { readonly fact: Fact; readonly node: Node }[];
  /** The ways to undo it, of which it has none if it holds whatever is decided later. */
  readonly undoings: readonly (() => Option[])[];
}

function eventsOf(facts: readonly (Fact | { kind: "condition" })[]): Set<number> {
  return new Set(facts.flatMap((fact) => (fact.kind === "event" ? [fact.symbol] : [])));
}

/**
 * Steers the search towards runs in which the conclusion is false. An event counts only where the partial order forces
 * it to come first, since a run can put it off otherwise. More order, events or bindings never undo a witness.
 */
export class Refutation {
  /** The events that the conclusion mentions, by name or by time. */
  readonly wanted: ReadonlySet<number>;
  private readonly routeFacts: RouteFacts;
  private readonly nesting: ReadonlySet<number>;
  private readonly moments = new Map<Term, Node>();

  constructor(
    private readonly algebra: Algebra,
    private readonly conditions: Conditions,
    private readonly run: PartialRun,
    private readonly creations: readonly Creation[],
    private readonly query: Correspondence,
  ) {
    this.routeFacts = new RouteFacts(algebra);
    const timed = query.premises.filter((premise) => premise.kind === "event" && premise.time !== undefined);
    this.wanted = eventsOf([...atomsOf(query.conclusion), ...timed]);
    this.nesting = eventsOf(nestedFacts(query.conclusion));
  }

  /** Whether the conclusion holds of these instances in every run that extends this one. */
  isHopeless(triggers: readonly Trigger[]): boolean {
    return this.assignment(triggers, (witness) => witness.undoings.length === 0) !== undefined;
  }

  /** In a solved form, what is left to decide before the conclusion is false, or `undefined` if it is. */
  options(triggers: readonly Trigger[]): Option[] | undefined {
    const { state } = this.run.solver;
    const witnesses = this.assignment(triggers, () => true);
    if (witnesses) return witnesses.flatMap(({ undoings }) => undoings.flatMap((options) => options()));
    const pivots = this.pivots(triggers);
    for (const [i, a] of pivots.entries()) {
      const b = pivots.slice(i).find((other) => !state.order.precedes(a, other) && !state.order.precedes(other, a));
      if (b !== undefined) return [() => state.order.add(a, b), () => state.order.add(b, a)];
    }
    return undefined;
  }

  /** The points before which the conclusion looks for events. Only their order among themselves matters. */
  pivots(triggers: readonly Trigger[]): Point[] {
    const nested = this.run.active.filter(
      ({ action }) => action.kind === "event" && this.nesting.has(action.value.symbol.id),
    );
    return [...triggers, ...nested].map(({ point }) => point!);
  }

  /** In a solved form, the cases to tell apart if the conclusion may be true in one setting and false in another. */
  distinctions(setting: Setting, triggers: readonly Trigger[]): Option[] | undefined {
    const { algebra, run } = this;
    const atoms = atomsOf(this.query.conclusion);
    if (atoms.length === 0) return undefined;
    const events = run.active.flatMap(({ action }) =>
      action.kind === "event" && this.wanted.has(action.value.symbol.id) ? [action.value] : [],
    );
    const terms = [...events, ...triggers.flatMap(({ values }) => [...values.values()])];
    const patterns = atoms
      .flatMap(termsOf)
      .flatMap((term) => (term.kind === "operator" ? term.args : [term]))
      .map((term) => algebra.term(term));
    return run.medium!.distinctions(
      setting,
      terms.map((term) => run.solver.state.value(term)),
      patterns,
    );
  }

  /** The ways to make two terms equal. An atom of the route logic is only ever to be made false. */
  private toEqual(left: Term, right: Term): Option[] {
    const { run, routeFacts } = this;
    const deny = (): boolean => {
      run.medium!.assume([routeFacts.not(left)]);
      return true;
    };
    if (routeFacts.read(left)) return [deny];
    // The solver's values are irreducible, and a unifier covers those only through its variants.
    const { theory } = this.algebra;
    const variables = variablesOf([left, right]);
    const forms = theory.unifiers(left, right).flatMap((unifier) => theory.variants(unifier.applyAll(variables)));
    return forms.map((form) => () => variables.every((x, i) => run.solver.state.equate(x, form.terms[i]!)));
  }

  /** A witness for each instance, such that different instances take different injective events. */
  private assignment(triggers: readonly Trigger[], accept: (witness: Witness) => boolean): Witness[] | undefined {
    const { algebra } = this;
    const { state } = this.run.solver;
    const candidates = triggers.map(({ values, point, events }) => {
      const bindings = new Map(
        [...values].map(([id, value]) => [algebra.variable(id), algebra.theory.normalize(state.value(value))]),
      );
      for (const [i, { time }] of this.query.premises
        .filter((premise): premise is Fact => premise.kind === "event")
        .entries())
        if (time !== undefined && events[i]) bindings.set(algebra.variable(time), this.momentOf(events[i].node));
      return [...this.witnesses(this.query.conclusion, { bindings, takes: [], undoings: [] }, point)].filter(accept);
    });
    const areOne = (a: Trigger, b: Trigger): boolean =>
      a.events.every(({ node, injective }, i) => !injective || node === b.events[i]!.node);
    const clash = (a: Witness, b: Witness): boolean =>
      a.takes.some((x) => b.takes.some((y) => x.fact === y.fact && x.node === y.node));
    const extend = (chosen: readonly Witness[]): Witness[] | undefined => {
      algebra.checkpoint();
      const trigger = triggers[chosen.length];
      if (!trigger) return [...chosen];
      for (const witness of candidates[chosen.length]!) {
        const fits = chosen.every((other, i) => areOne(trigger, triggers[i]!) || !clash(witness, other));
        const whole = fits && extend([...chosen, witness]);
        if (whole) return whole;
      }
      return undefined;
    };
    return candidates.some((witnesses) => witnesses.length === 0) ? undefined : extend([]);
  }

  private *witnesses(conclusion: Conclusion, sofar: Witness, until: Point): Generator<Witness> {
    const { state } = this.run.solver;
    const nodes = this.run.active.filter(({ action, point }) => {
      return action.kind === "event" && this.wanted.has(action.value.symbol.id) && state.order.precedes(point!, until);
    });
    for (const way of new Ways(this.algebra, this.evidence(nodes), this.query).of(conclusion, sofar.bindings)) {
      const takes = way.events.flatMap(({ fact, index }) =>
        fact.kind === "event" && fact.injective ? [{ fact, node: nodes[index]! }] : [],
      );
      const undoings = this.undoings(way);
      if (!undoings) continue;
      let witnesses: Witness[] = [
        { bindings: way.bindings, takes: [...sofar.takes, ...takes], undoings: [...sofar.undoings, ...undoings] },
      ];
      for (const { before, index } of way.events) {
        if (before)
          witnesses = witnesses.flatMap((witness) => [...this.witnesses(before, witness, nodes[index]!.point!)]);
      }
      yield* witnesses;
    }
  }

  /** What can still make a way false, or `undefined` if the order of the run does already. */
  private undoings({ unless, provided, orders }: Way): Witness["undoings"] | undefined {
    const { state } = this.run.solver;
    const undoings = [
      ...unless.map((pair) => () => this.toEqual(...pair)),
      ...provided.map((test) => (): Option[] => this.conditions.negations(test).map((no) => () => state.forbid([no]))),
    ];
    for (const { left, operator, right } of orders) {
      const [a, b] = [this.moments.get(left)!.point!, this.moments.get(right)!.point!];
      if (a === b ? operator === "<" || operator === "<>" : operator === "=") return undefined;
      if (a === b || operator === "<>" || state.order.precedes(a, b)) continue;
      if (state.order.precedes(b, a)) return undefined;
      undoings.push(() => [() => state.order.add(b, a)]);
    }
    return undoings;
  }

  private momentOf(node: Node): Term {
    const { bank } = this.algebra;
    const moment = bank.apply(bank.symbol(`node${node.id}`, 0));
    this.moments.set(moment, node);
    return moment;
  }

  private evidence(nodes: readonly Node[]): Evidence {
    const { state } = this.run.solver;
    return {
      events: nodes.map(({ action }) => (action.kind === "event" ? state.value(action.value) : undefined)),
      predicates: [],
      isDenied: (atom) => this.run.medium!.isAssumed(this.routeFacts.not(atom)),
      momentOf: (index) => this.momentOf(nodes[index]!),
      statements: () => [],
      builds: () => [],
      derives: () => false,
      conditions: this.conditions,
      constraints: () => state.solvedDisequalities() ?? [],
      argumentsOf: (name, value): Term[][] =>
        this.creations.flatMap((creation) => {
          const actual = creation.name === value && creation.node.point !== undefined && argumentsAt(creation, name);
          return actual ? [actual.map((term) => state.value(term))] : [];
        }),
    };
  }
}
