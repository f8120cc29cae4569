import type { Query, Trace } from "@trudy/calculus";
import type { Analysis } from "../analysis.js";
import { decide } from "./decide.js";

/** In calls of `checkpoint`. A saturation that ends sooner is not worth interrupting. */
const FIRST_LOOK = 2000;
/** For each unit of work on the looks, saturation gets at least this many. */
const PREFERENCE = 8;

/**
 * Looks for attacks in a saturation that is still under way, each time that its work has doubled.
 *
 * The clauses solved so far derive only some of the facts, so they prove nothing and every other outcome is thrown
 * away. But an attack from them has replayed like any other, and saturation may be far from its end, or have none.
 */
export class EarlyAttacks {
  private readonly start: number;
  private spent = 0;

  /** `work` counts the calls of the analysis's `checkpoint`. */
  constructor(
    private readonly analysis: Analysis,
    private readonly work: () => number,
    private nextLook = FIRST_LOOK,
  ) {
    this.start = work();
  }

  private get saturated(): number {
    return this.work() - this.start - this.spent;
  }

  get isDue(): boolean {
    return this.saturated >= this.nextLook;
  }

  /** Each query has an equal share of what those before it leave. Saturation must wait until the look is over. */
  *look(queries: ReadonlyMap<number, Query>): Generator<{ query: number; trace: Trace } | undefined> {
    const { work, saturated } = this;
    const begun = work();
    const end = begun + saturated / PREFERENCE;
    let left = queries.size;
    for (const [index, query] of queries) {
      const shareEnd = work() + (end - work()) / left--;
      const search = decide(this.analysis, query);
      let step = search.next();
      for (; !step.done && work() < shareEnd; step = search.next()) yield;
      if (step.done && step.value.verdict === "fails") yield { query: index, trace: step.value.trace };
    }
    // Reconstruction cannot be paused, so a look may overrun. The next one then comes later.
    this.spent += work() - begun;
    this.nextLook = Math.max(2 * saturated, (PREFERENCE * this.spent) / 2);
  }
}
