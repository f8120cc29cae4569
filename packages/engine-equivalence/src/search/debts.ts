import type { Term } from "@trudy/terms";
import type { Primitives } from "../knowledge/primitives.js";
import type { Label } from "../process/semantics.js";
import type { Node } from "./stepper.js";

/** The labels of a block that was put off at `level`. It must use a later output, or it could have run then. */
export interface Debt {
  readonly from: number;
  readonly to: number;
  readonly level: number;
}

/** A node between blocks, with the channels whose blocks were put off, each with the level at which it last was. */
export interface Boundary {
  readonly node: Node;
  readonly sleeping: ReadonlyMap<Term, number>;
  readonly debts: readonly Debt[];
}

/** Whether a block may still use a late output. Only the unknowns that `mayChange` can come to need one. */
export function mayPay(
  primitives: Primitives,
  labels: readonly Label[],
  { from, to, level }: Debt,
  mayChange: (unknown: Term) => boolean = () => true,
): boolean {
  const levelOf = (unknown: Term): number => (mayChange(unknown) ? primitives.variables.deadline(unknown) : 0);
  return labels
    .slice(from, to)
    .some((label) => label.kind === "input" && primitives.reach(label.message, levelOf) > level);
}
