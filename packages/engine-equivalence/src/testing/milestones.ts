import { sidesOf } from "@trudy/calculus";
import type { Term } from "@trudy/terms";
import { Context, type Reductions } from "../context.js";
import { EQUIVALENCE } from "../hunt.js";
import { Semantics } from "../process/semantics.js";
import { BlockSearch } from "../search/blocks.js";
import { Stepper, rootOf, type Branch } from "../search/stepper.js";
import { deepsecText, type Proc } from "./random-processes.js";
import { modelOf } from "./verdicts.js";

/**
 * The tuples that a determinate process sends in a search of it against itself, or nothing if that takes too many steps.
 * A difference could be put at any of them, so comparing these tests a reduction far more than one verdict does.
 */
export function milestonesOf(process: Proc, reductions: Reductions, maxSteps: number): string[] | undefined {
  const model = modelOf("m.dps", deepsecText([process, process]));
  const [left, right] = sidesOf(model, model.queries[0]!.property)!.sides;
  const semantics = new Semantics(new Context(model, reductions, () => {}), [left.process, right.process], 1);
  const sent = new Set<Term | undefined>();
  let steps = 0;
  class Watched extends Stepper {
    override advance(...args: Parameters<Stepper["advance"]>): Branch[] {
      const branches = super.advance(...args);
      for (const { node } of branches) sent.add(node.configurations[0]!.frame.outputs.at(-1));
      steps++;
      return branches;
    }
  }
  for (const _ of new BlockSearch(new Watched(semantics, EQUIVALENCE, false)).run(rootOf(semantics.initial())))
    if (steps > maxSteps) return undefined;
  const { signature } = semantics.context.primitives;
  const isMilestone = (term: Term | undefined) => term?.ground && term.args.length > 0 && signature.isData(term.symbol);
  return [...sent].filter(isMilestone).map(String).sort();
}
