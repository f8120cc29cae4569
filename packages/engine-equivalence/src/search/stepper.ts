import type { Term } from "@trudy/terms";
import type { Frame } from "../knowledge/frame.js";
import { refineFrame, replace, type Condition, type Refined, type Refinement } from "../knowledge/refinement.js";
import { someVariable } from "../knowledge/shallow-terms.js";
import { mapRecipes, type Configuration, type Label, type Listener, type Semantics } from "../process/semantics.js";
import { exclusionOf, refineExclusions, type Exclusion } from "./exclusions.js";
import { partition, type Comparison, type Group } from "./partition.js";
import type { Races } from "./races.js";

/**
 * A set of traces: the instances of `labels` outside the exclusions. In each, the configurations are reached and match
 * each other. The trace in which the unknowns are distinct names of the attacker's is the most general of them.
 */
export interface Node extends Group {
  readonly labels: readonly Label[];
  readonly exclusions: readonly Exclusion[];
}

export interface Branch {
  readonly node: Node;
  /** The first label on whose recipes the step depends, or the number of labels if there is none. */
  readonly pinned: number;
}

/** An action of the attacker, before it has chosen a message. */
export type Offer = Exclude<Label, { kind: "input" }> | { readonly kind: "input"; readonly channel: Term };

export type Move = (configurations: readonly Configuration[], label: Label, listen: Listener) => Configuration[];

export function rootOf(configurations: readonly Configuration[]): Node {
  return { configurations, loose: false, labels: [], exclusions: [] };
}

/**
 * Extends traces by one action. It takes the action on the most general trace, and again under each refinement for
 * which some test of a thread or of the attacker would come out otherwise. So every trace ends up in a node whose most
 * general trace behaves as it does, which covers `else` branches and processes that are not determinate.
 */
export class Stepper {
  /** Hears of the goals and statements that the steps meet. */
  races: Races | undefined;

  /** `followerHasElse` says that the second side has a run that a further equality can take away. */
  constructor(
    readonly semantics: Semantics,
    readonly comparison: Comparison,
    private readonly followerHasElse: boolean,
  ) {}

  /** Whether a side that needs a match has none. */
  isUnmatched({ configurations }: Node): boolean {
    return configurations.every(({ side }) => side === configurations[0]!.side);
  }

  advance(node: Node, offer: Offer, move: Move = (...args) => this.semantics.step(...args)): Branch[] {
    const { primitives } = this.semantics.context;
    const label: Label =
      offer.kind === "input" ? { kind: "input", channel: offer.channel, message: this.nextUnknown(node) } : offer;
    const labels = [...node.labels, label];
    const branches: Branch[] = [];
    const first = { configurations: node.configurations, loose: node.loose, labels, exclusions: node.exclusions };
    const pending: Branch[] = [{ node: first, pinned: labels.length }];
    for (const { node: before, pinned: pinnedBefore } of pending) {
      primitives.checkpoint();
      const { groups, refinements } = this.attempt(before, move);
      let { exclusions } = before;
      let pinned = pinnedBefore;
      // Those that leave the earlier inputs alone go first, so that nothing is excluded from them.
      const cases = refinements.map((refinement) => ({ refinement, from: firstChanged(before.labels, refinement) }));
      for (const { refinement, from } of cases.sort((a, b) => b.from - a.from)) {
        const refined = this.refine(before, exclusions, refinement);
        pinned = Math.min(pinned, from);
        if (!refined) continue;
        pending.push({ node: refined, pinned });
        exclusions = [...exclusions, exclusionOf(primitives, refinement)];
      }
      for (const { configurations, loose } of groups) {
        if (this.comparison.inclusion && configurations.every(({ side }) => side === 1)) continue;
        branches.push({
          node: { configurations, loose: loose || node.loose, labels: before.labels, exclusions },
          pinned,
        });
      }
    }
    return branches;
  }

  private nextUnknown({ labels, configurations }: Node): Term {
    const sinceOutput = labels.length - 1 - labels.findLastIndex(({ kind }) => kind === "output");
    return this.semantics.context.primitives.variables.input(configurations[0]!.frame.level, sinceOutput);
  }

  /** Takes a node's last label, which its configurations have not taken yet. */
  private attempt(node: Node, move: Move): { groups: readonly Group[]; refinements: Refinement[] } {
    const { semantics, races } = this;
    const { context } = semantics;
    const label = node.labels.at(-1)!;
    const heard: [Configuration, readonly Condition[]][] = [];
    const reached = move(node.configurations, label, (configuration, conditions) =>
      heard.push([configuration, conditions]),
    );
    const { groups, refinements } =
      label.kind === "output"
        ? partition(semantics, this.comparison, reached)
        : { groups: reached.length > 0 ? [{ configurations: reached, loose: false }] : [], refinements: [] };
    if (label.kind === "output") for (const { frame } of reached) races?.received(frame.knowledge);
    const isLoose = node.loose || groups.some(({ loose }) => loose);
    const found = new Set(refinements);
    for (const [{ frame, side }, conditions] of heard) {
      for (const condition of conditions) {
        const solutions = context.refiner.solve(frame, condition);
        races?.want(solutions.cutShort);
        for (const refinement of solutions.refinements) found.add(refinement);
        // Recipes that are as good as each other for this configuration need not be so for the first side.
        if (isLoose && side === 1 && this.followerHasElse && solutions.refinements.length > 0) {
          context.doubt("the side that must include the other passes more tests, and then has an else branch");
        }
      }
    }
    return { groups, refinements: [...found] };
  }

  private refine(node: Node, excluded: readonly Exclusion[], refinement: Refinement): Node | undefined {
    const { semantics, races } = this;
    const exclusions = refineExclusions(semantics.context.primitives, excluded, refinement);
    if (!exclusions) return undefined;
    const frames = new Map<Frame, Refined | undefined>();
    const configurations: Configuration[] = [];
    for (const configuration of node.configurations) {
      const { frame } = configuration;
      if (!frames.has(frame)) frames.set(frame, refineFrame(frame, refinement));
      const refined = frames.get(frame);
      if (refined) configurations.push(semantics.refine(configuration, refined));
    }
    for (const [old, refined] of races ? frames : []) {
      for (let [a, b] = [old, refined?.frame ?? old]; a !== b && b.parent; [a, b] = [a.parent!, b.parent]) {
        races!.want(b.knowledge.cutShort);
      }
    }
    const refine = (recipe: Term): Term => replace(recipe, refinement.unknowns, refinement.recipes);
    const labels = node.labels.map((label) => (mentions(label, refinement) ? mapRecipes(label, refine) : label));
    return { configurations, loose: node.loose, labels, exclusions };
  }
}

function mentions(label: Label, { unknowns }: Refinement): boolean {
  const isRefined = (variable: Term): boolean => unknowns.includes(variable);
  if (label.kind === "phase") return false;
  return someVariable(label.channel, isRefined) || (label.kind === "input" && someVariable(label.message, isRefined));
}

function firstChanged(labels: readonly Label[], refinement: Refinement): number {
  return labels.findIndex((label) => mentions(label, refinement));
}
