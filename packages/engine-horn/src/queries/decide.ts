import type { Query, Trace } from "@trudy/calculus";
import type { Suspicion } from "@trudy/engine";
import type { Analysis } from "../analysis.js";
import { Reconstruction } from "../attack/reconstruct.js";
import { QueryCheck, type Pausing } from "./check.js";

export type Outcome =
  | { readonly verdict: "holds"; readonly vacuous: boolean }
  | { readonly verdict: "fails"; readonly trace: Trace }
  | { readonly verdict: "unknown"; readonly reason: string; readonly suspicion?: Suspicion };

/** Once a query cannot be proved, the search for an attack goes on only this far. */
const MAX_SUSPECTS = 40;
const MAX_STEPS_AFTER_DOUBT = 5000;

const NEVER = { premises: [], conclusion: { kind: "or", parts: [] }, names: [] } as const;

/** Decides one query from the solved clauses. Until saturation is complete, only `fails` means anything. */
export function* decide(analysis: Analysis, query: Query): Pausing<Outcome> {
  const { clauses, variables } = analysis.goals.get(query)!;
  const check = new QueryCheck(analysis, query.property.kind === "correspondence" ? query.property : NEVER, variables);
  let doubt: Outcome | undefined;
  let vacuous = true;
  let tried = 0;
  let steps = Infinity;
  for (const clause of analysis.saturation.solve(clauses, { kind: "goal" })) {
    vacuous &&= !clause;
    for (const suspect of clause ? yield* check.suspects(clause) : []) {
      if (tried++ >= MAX_SUSPECTS) break;
      const reconstruction = new Reconstruction(analysis, query, suspect);
      const suspicion = doubt ? undefined : reconstruction.suspicion();
      const trace = reconstruction.find();
      if (trace) return { verdict: "fails", trace };
      const found =
        suspect.kind === "shared" ? "the clauses let two executions share one event" : "the clauses derive a violation";
      const reason = `${found}, but no attack was found behind it: ${reconstruction.obstacle}`;
      doubt ??= { verdict: "unknown", reason, suspicion: suspicion! };
      steps = Math.min(steps, MAX_STEPS_AFTER_DOUBT);
    }
    if (tried >= MAX_SUSPECTS || steps-- === 0) break;
    yield;
  }
  return doubt ?? { verdict: "holds", vacuous };
}
