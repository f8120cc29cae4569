import { variablesOf, type Term } from "@trudy/terms";
import { someVariable } from "../knowledge/shallow-terms.js";
import type { Configuration } from "../process/semantics.js";
import { mayPay, type Boundary, type Debt } from "./debts.js";
import { mayCover } from "./exclusions.js";
import { Namesakes } from "./namesakes.js";
import { Races } from "./races.js";
import type { Branch, Node, Offer, Stepper } from "./stepper.js";
import { Twins, pureChannels } from "./twins.js";
import { Visits } from "./visits.js";

type Channelled = Offer & { readonly channel: Term };
type Block = Branch & { readonly debts: readonly Debt[] };

/**
 * The search for action-determinate processes, after Baelde, Delaune and Hirschi ("Partial order reduction for security
 * protocols", 2015). Outputs go first. Then one thread takes inputs up to its next outputs, which makes a block. A block
 * that gives the attacker nothing ends the trace, and blocks run in one order unless one needs another.
 */
export class BlockSearch {
  private readonly races: Races;
  private readonly twins: Twins | undefined;
  private readonly visits: Visits | undefined;
  private readonly unmatched: Node[] = [];
  /** How often the sides have disagreed. */
  private differences = 0;
  /** By the shape of a step, how often the search had to try another block after one that starts there. */
  private readonly setbacks = new Map<number, number>();

  constructor(private readonly stepper: Stepper) {
    const { semantics } = stepper;
    const { reductions, primitives, algebra } = semantics.context;
    const namesakes = new Namesakes(semantics);
    const channels = pureChannels(algebra.model);
    this.races = new Races(primitives, namesakes);
    this.twins = reductions.symmetry ? new Twins(semantics, namesakes, channels) : undefined;
    this.visits = reductions.visits ? new Visits(semantics, namesakes, channels) : undefined;
    if (reductions.races) stepper.races = this.races;
  }

  /** Yields each node in which a side has no match, and nothing now and then. */
  *run(root: Node): Generator<Node | undefined> {
    const branches = this.agree(root) ? this.flush({ node: root, pinned: 0 }) : [];
    const stack = branches.map(({ node }) => this.explore({ node, sleeping: new Map(), debts: [] }));
    let hasTurnedBack = false;
    do {
      yield* this.unmatched.splice(0);
      const next = stack.at(-1)?.next();
      if (next?.done) {
        stack.pop();
        hasTurnedBack = true;
      } else if (next) {
        // A key costs more than a step, and is of no use to a search that follows one trace, or at the end of one.
        const goesOn = next.value.node.configurations.some(({ threads }) => threads.length > 0);
        stack.push(hasTurnedBack && goesOn ? this.visit(next.value) : this.explore(next.value));
        yield undefined;
      }
    } while (stack.length + this.unmatched.length > 0);
  }

  /** Explores a boundary, unless one like it has been explored in full and had no difference. */
  private *visit(boundary: Boundary): Generator<Boundary> {
    const { races, visits, differences } = this;
    if (!visits) return yield* this.explore(boundary);
    const visit = visits.visit(boundary);
    const findings = visits.recall(visit);
    if (findings) return races.repeat(findings, visit.cuts);
    races.open(boundary.node.configurations[0]!.frame.level, []);
    yield* this.explore(boundary);
    if (visit.isGeneral && this.differences === differences) visits.remember(visit, races.findings(visit.cuts));
    races.close(false);
  }

  /** Yields the boundaries after this one. Each is explored in full before this goes on. */
  private *explore({ node, sleeping, debts }: Boundary): Generator<Boundary> {
    const { races, twins } = this;
    const { semantics } = this.stepper;
    const { context } = semantics;
    const { level } = node.configurations[0]!.frame;
    const passed = new Map(sleeping);
    const tried: Term[] = [];
    for (const { channel, shape } of this.inputsOf(node)) {
      const since = sleeping.get(channel);
      const standsFor = (other: Term): boolean =>
        (sleeping.get(other) ?? -1) <= (since ?? -1) && twins!.areTwins(node.configurations, other, channel);
      if ((since === undefined || this.hasLearnt(node, since)) && !(twins && tried.some(standsFor))) {
        tried.push(channel);
        passed.delete(channel);
        races.open(level, this.namesAt(node, channel));
        let isFree = false;
        for (const block of this.blocks(node, channel, since, debts)) {
          isFree ||= this.isFree(node, block);
          yield { node: block.node, sleeping: new Map(passed), debts: block.debts };
        }
        // The block can run whatever the earlier inputs are, so each trace without it is part of one that has it.
        const mayStop = isFree && context.reductions.races;
        if (!races.close(mayStop) && mayStop) return;
        if (context.reductions.races) this.setbacks.set(shape, (this.setbacks.get(shape) ?? 0) + 1);
      }
      passed.set(channel, level);
    }
    // A phase ends all the blocks that have not run, so it comes after them.
    const phase = Math.min(
      ...node.configurations.flatMap(({ threads }) => threads.map((thread) => semantics.phaseOf(thread) ?? Infinity)),
    );
    for (const branch of phase < Infinity ? this.take({ node, pinned: 0 }, { kind: "phase", phase }) : []) {
      for (const end of this.flush(branch)) yield { node: end.node, sleeping: new Map(), debts };
    }
  }

  /** Where blocks can start. Any order is sound, and those go first that have most seldom been put off. */
  private inputsOf({ configurations }: Node): { channel: Term; shape: number }[] {
    const { shapes } = this.stepper.semantics.layout;
    const setbacksOf = ({ shape }: { shape: number }): number => this.setbacks.get(shape) ?? 0;
    return configurations[0]!.threads
      .filter(({ kind }) => kind === "input")
      .map(({ step, values }) => ({ channel: values.args[0]!, shape: shapes[step]! }))
      .sort((a, b) => setbacksOf(a) - setbacksOf(b) || a.channel.symbol.id - b.channel.symbol.id);
  }

  /** The ends of the blocks on a channel after which the trace must go on. */
  private blocks(start: Node, channel: Term, since: number | undefined, debts: readonly Debt[]): Block[] {
    const [first] = start.configurations as [Configuration];
    const others = new Set(offersOf(first).map((offer) => offer.channel));
    others.delete(channel);
    const newOffers = ({ configurations }: Node): Channelled[] =>
      offersOf(configurations[0]!).filter(({ kind, channel }) => kind === "output" || !others.has(channel));
    const waitingAt = ({ configurations }: Node): number =>
      configurations.reduce((sum, { threads }) => sum + threads.filter(({ kind }) => kind === "phase").length, 0);
    const waiting = waitingAt(start);
    const ends: Block[] = [];
    const focused = [{ from: { node: start, pinned: Infinity }, channel }];
    for (const { from, channel: next } of focused) {
      for (const branch of this.take(from, { kind: "input", channel: next })) {
        const offers = newOffers(branch.node);
        const awaitsPhase = waitingAt(branch.node) > waiting;
        if (offers.length === 0 && !awaitsPhase) continue;
        const own =
          since === undefined ? [] : [{ from: start.labels.length, to: branch.node.labels.length, level: since }];
        if (offers.length === 1 && offers[0]!.kind === "input" && !awaitsPhase)
          focused.push({ from: branch, channel: offers[0]!.channel });
        else if (this.pays(branch, debts, own)) {
          for (const end of this.flush(branch)) {
            const leavesThreads = newOffers(end.node).length > 0 || waitingAt(end.node) > waiting;
            if (leavesThreads || this.hasLearnt(end.node, first.frame.level))
              ends.push({ node: end.node, pinned: end.pinned, debts: debts.concat(own) });
          }
        }
      }
    }
    return ends;
  }

  /**
   * Whether a block can be put before any trace that goes on from its start, and the search then follows that trace. So
   * no choice of the earlier inputs may change what the block does, leave its debt unpaid, or put it in another case.
   */
  private isFree(start: Node, { node, pinned, debts }: Block): boolean {
    if (pinned < start.labels.length) return false;
    const { primitives } = this.stepper.semantics.context;
    const earlier = variablesOf(start.labels.flatMap((label) => (label.kind === "input" ? [label.message] : [])));
    const isOwn = (unknown: Term): boolean => !earlier.includes(unknown);
    return (
      debts.every((debt) => debt.from < start.labels.length || mayPay(primitives, node.labels, debt, isOwn)) &&
      !node.exclusions.slice(start.exclusions.length).some((exclusion) => mayCover(exclusion, isOwn))
    );
  }

  /** The fresh names of the threads that wait on a channel. */
  private namesAt({ configurations }: Node, channel: Term): Term[] {
    const { symmetry } = this.stepper.semantics;
    return configurations.flatMap(({ threads }) =>
      threads.flatMap((thread) => (thread.values.args[0] === channel ? symmetry.ofThread(thread).names : [])),
    );
  }

  /** Takes all the outputs that are ready. */
  private flush(start: Branch): Branch[] {
    const done: Branch[] = [];
    const pending = [start];
    for (let branch = pending.pop(); branch; branch = pending.pop()) {
      const output = offersOf(branch.node.configurations[0]!).find(({ kind }) => kind === "output");
      if (output) pending.push(...this.take(branch, output));
      else done.push(branch);
    }
    return done;
  }

  private take(from: Branch, offer: Offer): Branch[] {
    return this.stepper
      .advance(from.node, offer)
      .filter(({ node }) => this.agree(node))
      .map(({ node, pinned }) => ({ node, pinned: Math.min(pinned, from.pinned) }));
  }

  /** Whether both sides are there and offer the same actions. If not, the node or one just after it is unmatched. */
  private agree(node: Node): boolean {
    const { stepper, unmatched } = this;
    if (stepper.isUnmatched(node)) {
      unmatched.push(node);
      this.differences++;
      return false;
    }
    const [left, right] = node.configurations.map(offersOf) as [Channelled[], Channelled[]];
    const missing = (from: Channelled[], to: Channelled[]): Offer | undefined =>
      from.find(({ kind, channel }) => !to.some((other) => other.channel === channel && other.kind === kind));
    const odd = missing(left, right) ?? (left.length === right.length ? undefined : missing(right, left));
    for (const { node: next } of odd ? stepper.advance(node, odd) : []) unmatched.push(next);
    if (odd) this.differences++;
    return !odd;
  }

  /**
   * Whether the outputs after some level may give the attacker a term that it did not have. A fresh name that is nowhere
   * else does not count, since a name of its own serves as well.
   */
  private hasLearnt({ configurations }: Node, level: number): boolean {
    const { symmetry } = this.stepper.semantics;
    return configurations.some(({ frame, threads }) => {
      const { statements } = frame.knowledge;
      const learnt = statements.slice(statements.findLastIndex((statement) => statement.level <= level) + 1);
      if (learnt.some(({ term, unknowns }) => unknowns.length > 0 || !this.stepper.semantics.isFresh(term)))
        return true;
      const others = [symmetry.ofFrame(frame.prefix(level)), ...threads.map((thread) => symmetry.ofThread(thread))];
      if (learnt.some(({ term }) => others.some(({ names }) => names.includes(term)))) return true;
      for (const { term } of learnt) this.races.overlook(term);
      return false;
    });
  }

  /**
   * Whether each block may still use a late output. An unknown that the configurations have forgotten never will. That
   * is not held against the `older` debts: a free block may have forgotten it, and `Races` must see what follows.
   */
  private pays({ node: { labels, configurations }, pinned }: Branch, older: readonly Debt[], own: Debt[]): boolean {
    const { primitives } = this.stepper.semantics.context;
    const isLive = (unknown: Term): boolean => {
      const has = (term: Term): boolean => someVariable(term, (variable) => variable === unknown);
      return configurations.some(
        ({ frame, threads }) => frame.outputs.some(has) || threads.some(({ values }) => has(values)),
      );
    };
    return (
      older.every((debt) => debt.to <= pinned || mayPay(primitives, labels, debt)) &&
      own.every((debt) => mayPay(primitives, labels, debt, isLive))
    );
  }
}

function offersOf({ threads }: Configuration): Channelled[] {
  const offers: Channelled[] = [];
  for (const { kind, values } of threads)
    if (kind === "input" || kind === "output") offers.push({ kind, channel: values.args[0]! });
  return offers;
}
