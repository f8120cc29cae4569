import { sidesOf, type Model, type Query } from "@trudy/calculus";
import { takeTurns, type Engine } from "@trudy/engine";
import type { Reductions } from "./context.js";
import { Inquiry } from "./inquiry.js";
import { stepsUnder } from "./process/layout.js";

const KINDS: readonly Query["property"]["kind"][] = [
  "trace-equivalence",
  "biprocess",
  "equivalence",
  "noninterference",
  "real-or-random",
];

function objection(model: Model, { property, publicVariables }: Query): string | undefined {
  if (property.kind === "unsupported") return property.reason;
  if (!KINDS.includes(property.kind)) return "the equivalence engine compares two processes";
  const pair = sidesOf(model, property);
  if (!pair || publicVariables.length > 0) return "the equivalence engine cannot state this query as two processes";
  const { typed, attacker, keyCompromise } = model.settings;
  const steps = stepsUnder(pair.model, [pair.sides[0].process, pair.sides[1].process]).map(
    (id) => pair.model.processes[id]!,
  );
  const unsupported = {
    "ignoreTypes = false": typed,
    "a passive attacker": attacker === "passive",
    keyCompromise: keyCompromise !== "none",
    nodes: model.network !== undefined,
    predicates: model.symbols.some(({ kind }) => kind === "predicate"),
    restrictions: model.queries.some(({ kind }) => kind === "restriction"),
    sync: steps.some(({ kind }) => kind === "sync"),
    repeat: steps.some((step) => step.kind === "replicate" && step.sequential),
  };
  const [feature] = Object.entries(unsupported).find(([, isUsed]) => isUsed) ?? [];
  return feature && `the equivalence engine does not support ${feature}`;
}

export function equivalenceEngineWith(reductions: Reductions): Engine {
  return {
    name: "equivalence",
    objection,
    run: (task, budget) =>
      takeTurns(
        task.queries.map((index) => {
          const pair = sidesOf(task.model, task.model.queries[index]!.property)!;
          return new Inquiry(task, index, pair, reductions, budget.checkpoint);
        }),
        budget,
      ),
  };
}

/** Trace equivalence of finite processes, after Chadha, Ciobaca and Kremer, and a search for attacks on the others. */
export const equivalenceEngine: Engine = equivalenceEngineWith({
  symmetry: true,
  blocks: true,
  sessions: true,
  races: true,
  visits: true,
});
