import { variablesOf, type Term } from "@trudy/terms";
import type { Primitives } from "../knowledge/primitives.js";
import { replace, type Refinement } from "../knowledge/refinement.js";
import { clash, someVariable } from "../knowledge/shallow-terms.js";

/** Inputs that another branch of the search covers: those that make `recipes` an instance of `pattern`. */
export interface Exclusion {
  readonly recipes: Term;
  readonly pattern: Term;
}

export function exclusionOf(primitives: Primitives, { unknowns, recipes }: Refinement): Exclusion {
  const { variables } = primitives;
  const kept = variablesOf(recipes).filter((variable) => !unknowns.includes(variables.wholeOf(variable)!));
  return { recipes: primitives.group([...unknowns, ...kept]), pattern: primitives.group([...recipes, ...kept]) };
}

/** The exclusions that can still apply after a refinement, or nothing if one of them covers it. */
export function refineExclusions(
  primitives: Primitives,
  exclusions: readonly Exclusion[],
  refinement: Refinement,
): Exclusion[] | undefined {
  const kept: Exclusion[] = [];
  for (const exclusion of exclusions) {
    const { pattern } = exclusion;
    const recipes = replace(exclusion.recipes, refinement.unknowns, refinement.recipes);
    if (recipes === exclusion.recipes) kept.push(exclusion);
    else if (clash(pattern, recipes)) continue;
    else if (isInstance(primitives, pattern, recipes, new Map())) return undefined;
    else kept.push({ recipes, pattern });
  }
  return kept;
}

/** False only if the exclusion cannot come to apply while the unknowns that are `fixed` stay out of all refinements. */
export function mayCover({ recipes, pattern }: Exclusion, isFixed: (unknown: Term) => boolean): boolean {
  const mayBecome = (from: Term, to: Term): boolean =>
    from.variable >= 0 && !isFixed(from) && !someVariable(to, isFixed);
  const mayMeet = (a: Term, b: Term): boolean =>
    a === b ||
    mayBecome(a, b) ||
    mayBecome(b, a) ||
    (a.symbol === b.symbol && a.args.every((arg, i) => mayMeet(arg, b.args[i]!)));
  const images = new Map<Term, Term>();
  const mayMatch = (part: Term, recipe: Term): boolean => {
    if (part.variable >= 0) return mayMeet(images.get(part) ?? images.set(part, recipe).get(part)!, recipe);
    if (recipe.variable >= 0) return !isFixed(recipe);
    return part.symbol === recipe.symbol && part.args.every((arg, i) => mayMatch(arg, recipe.args[i]!));
  };
  return mayMatch(pattern, recipes);
}

function isInstance(primitives: Primitives, pattern: Term, recipe: Term, images: Map<Term, Term>): boolean {
  if (pattern.ground) return pattern === recipe;
  if (pattern.variable < 0) {
    return (
      pattern.symbol === recipe.symbol &&
      pattern.args.every((arg, i) => isInstance(primitives, arg, recipe.args[i]!, images))
    );
  }
  if (images.has(pattern)) return images.get(pattern) === recipe;
  images.set(pattern, recipe);
  return primitives.reach(recipe) <= primitives.variables.deadline(pattern);
}
