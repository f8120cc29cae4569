import { haveSameSubject, withPublicVariables, type Model, type Query, type SecrecyAssumption } from "@trudy/calculus";
import type { Claim, EngineEvent, Worker } from "@trudy/engine";
import { Analysis, type Vary } from "./analysis.js";
import { DivergenceWatch } from "./divergence.js";
import { Lemmas } from "./lemmas/lemmas.js";
import { assumedBy, isInductive, type Theorem } from "./lemmas/theorem.js";
import { decide, type Outcome } from "./queries/decide.js";
import { EarlyAttacks } from "./queries/early-attacks.js";

type Steps<Result = void> = Generator<EngineEvent | undefined, Result>;

export function lemmasOf(model: Model, checkpoint: () => void): Lemmas {
  const lemmas: Lemmas = new Lemmas(model, (group) => new Proof(model, group, checkpoint, lemmas));
  return lemmas;
}

/**
 * The proofs of queries that share one saturation. It advances in small steps, so that several can take turns.
 * The queries must have the same public variables, and be of one declaration if they are lemmas or go by induction.
 */
export class Proof implements Worker {
  private analysis: Analysis | undefined;
  private watch: DivergenceWatch | undefined;
  private doing = "saturating";
  private work = 0;
  private readonly model: Model;
  private readonly open: Set<number>;

  constructor(
    private readonly written: Model,
    readonly queries: readonly number[],
    private readonly checkpoint: () => void,
    private readonly lemmas = lemmasOf(written, checkpoint),
    private readonly vary?: Vary,
    private readonly firstLook?: number,
  ) {
    this.model = withPublicVariables(written, this.first).model;
    this.open = new Set(queries);
  }

  private get first(): Query {
    return this.written.queries[this.queries[0]!]!;
  }

  /** The proof of a lemma that this one waits for. */
  private get awaited(): Worker | undefined {
    const { current } = this.lemmas;
    return this.analysis || current === this ? undefined : current;
  }

  get status(): string {
    const { awaited } = this;
    if (awaited)
      return `the lemma at line ${this.written.queries[awaited.queries[0]!]!.location.line}: ${awaited.status}`;
    const { solved = 0, unsolved = 0, waiting = 0 } = this.analysis?.saturation.statistics ?? {};
    const cause = this.watch?.diagnosis?.text;
    return `${this.doing}: ${solved + unsolved} clauses kept, ${waiting} waiting${cause ? `; ${cause}` : ""}`;
  }

  get diverging(): boolean {
    return this.awaited?.diverging ?? this.watch?.diagnosis?.isLikely === true;
  }

  /**
   * The inductive queries of a declaration are each other's hypotheses, asked or not. If one of them is not proved, it
   * stops being a hypothesis, and all starts again.
   */
  *steps(): Steps {
    const { model, written, first } = this;
    const theorems = yield* this.lemmas.theoremsFor(first);
    let hypotheses = [...written.queries.entries()].flatMap(([index, other]) =>
      other.declaration === first.declaration && haveSameSubject(other, first) && isInductive(written, other)
        ? [index]
        : [],
    );
    while (this.open.size > 0) {
      const supposed = hypotheses.map((index) => ({
        statement: model.queries[index]!,
        isHypothesis: true,
        assumes: [],
      }));
      const asked = [...new Set([...this.open, ...hypotheses])];
      const analysis = yield* this.saturate(asked, [...theorems, ...supposed]);
      if (this.open.size === 0) return;
      const failed = yield* this.decideAll(analysis, asked, hypotheses);
      hypotheses = hypotheses.filter((index) => index !== failed);
    }
  }

  /** It stops short only if attacks have settled every open query. */
  private *saturate(asked: readonly number[], theorems: readonly Theorem[]): Steps<Analysis> {
    const { model } = this;
    const queries = asked.map((index) => model.queries[index]!);
    const checkpoint = (): void => {
      this.work++;
      this.checkpoint();
    };
    this.doing = "saturating";
    for (let { assumptions } = model; ;) {
      const analysis = (this.analysis = new Analysis(model, queries, assumptions, checkpoint, this.vary, theorems));
      const early = new EarlyAttacks(analysis, () => this.work, this.firstLook);
      this.watch = new DivergenceWatch(analysis);
      while (analysis.saturation.step()) {
        yield;
        if (early.isDue) yield* this.claimEarly(early);
        if (this.open.size === 0) return analysis;
      }
      this.watch = new DivergenceWatch(analysis);
      const unconfirmed = yield* analysis.unconfirmedAssumptions();
      if (unconfirmed.length === 0) return analysis;
      yield* unconfirmed.map(warningAbout);
      assumptions = assumptions.filter((assumption) => !unconfirmed.includes(assumption));
    }
  }

  private *claimEarly(early: EarlyAttacks): Steps {
    const { model, open, watch } = this;
    // The diagnosis is of saturation, not of these searches.
    watch!.isPaused = true;
    for (const attack of early.look(new Map([...open].map((index) => [index, model.queries[index]!])))) {
      if (attack) open.delete(attack.query);
      yield attack && { kind: "claim", verdict: "fails", ...attack };
    }
    watch!.isPaused = false;
  }

  /**
   * The queries take turns too, so that one whose search never ends does not hold up the rest. Until every hypothesis
   * is proved only attacks count. Returns the first hypothesis that is not, if there is one.
   */
  private *decideAll(
    analysis: Analysis,
    asked: readonly number[],
    hypotheses: readonly number[],
  ): Steps<number | undefined> {
    this.doing = "searching from the query";
    const searches = new Map(asked.map((index) => [index, decide(analysis, this.model.queries[index]!)]));
    const outcomes = new Map<number, Outcome>();
    while (searches.size > 0) {
      for (const [index, search] of searches) {
        const { done, value } = search.next();
        if (!done) {
          yield;
          continue;
        }
        searches.delete(index);
        if (value.verdict === "fails" && this.open.delete(index)) yield this.claim(index, value, analysis);
        if (value.verdict !== "holds" && hypotheses.includes(index)) return index;
        outcomes.set(index, value);
        if (hypotheses.some((hypothesis) => searches.has(hypothesis))) continue;
        for (const [query, outcome] of outcomes)
          if (this.open.delete(query)) yield this.claim(query, outcome, analysis);
      }
    }
    return undefined;
  }

  private claim(query: number, outcome: Outcome, { used }: Analysis): Claim {
    // The steps of a suspicion are not those of the model as written if public variables have added some.
    if (outcome.verdict === "unknown" && this.model !== this.written)
      return { kind: "claim", query, verdict: "unknown", reason: outcome.reason };
    const assumes = outcome.verdict === "holds" ? assumedBy(used) : [];
    return { kind: "claim", query, ...outcome, ...(assumes.length > 0 && { assumes }) };
  }
}

export function warningAbout({ text, location }: SecrecyAssumption): EngineEvent {
  const message = `the assumption "not ${text}" cannot be proved, so it is not used`;
  return { kind: "warning", diagnostic: { severity: "warning", message, ...location } };
}
