import type { Result } from "@trudy/engine";
import { readModel } from "@trudy/syntax";
import { verify } from "@trudy/verifier";
import type { Reductions } from "../context.js";
import { equivalenceEngineWith } from "../engine.js";

export const ALL: Reductions = { symmetry: true, blocks: true, sessions: true, races: true, visits: true };
export const NONE: Reductions = { symmetry: false, blocks: false, sessions: false, races: false, visits: false };

export function modelOf(file: string, text: string) {
  const { model, diagnostics } = readModel({ file, text });
  if (!model) throw new Error(`${diagnostics[0]!.line}: ${diagnostics[0]!.message}\n${text}`);
  return model;
}

/** The results of a model, whose attacks have replayed. The file's extension gives the format. */
export function resultsOf(file: string, text: string, reductions = ALL): readonly Result[] {
  const { results, diagnostics } = verify(modelOf(file, text), { engines: [equivalenceEngineWith(reductions)] });
  const error = diagnostics.find(({ severity }) => severity === "error");
  if (error) throw new Error(`${error.message}\n${text}`);
  return results;
}

export function verdictsOf(file: string, text: string, reductions = ALL): string[] {
  return resultsOf(file, text, reductions).map(({ verdict }) => verdict);
}
