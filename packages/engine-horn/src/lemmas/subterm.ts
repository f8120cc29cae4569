import type { Algebra, Condition, Fact, Model } from "@trudy/calculus";
import { Matcher, Substitution, variablesOf, type Term } from "@trudy/terms";

type Bindings = ReadonlyMap<Term, Term>;

export function isSubterm({ symbols }: Model, atom: Fact | Condition): boolean {
  return atom.kind === "condition" && atom.test.kind === "apply" && symbols[atom.test.symbol]!.name === "subterm";
}

/** The subterms of a value that a `subterm` atom ranges over. A name has no subterms but itself. */
function candidatesFor({ symbol }: Term, value: Term, algebra: Algebra): Term[] {
  const [wanted, outermost] = algebra.declaration(symbol)!.parameters;
  const types = new Map([[value, outermost]]);
  for (const term of types.keys())
    algebra.declaration(term.symbol)?.parameters.forEach((type, i) => types.set(term.args[i]!, type));
  return [...types].flatMap(([term, type]) => (type === wanted || !algebra.model.settings.typed ? [term] : []));
}

/** The extensions of some bindings under which each atom `subterm(part, whole)` is true. */
export function withSubterms(bindings: Bindings, atoms: readonly Term[], algebra: Algebra): Bindings[] {
  const matcher = new Matcher(algebra.bank);
  let found = [bindings];
  for (const atom of atoms) {
    const [part, whole] = atom.args as [Term, Term];
    found = found.flatMap((sofar) => {
      return candidatesFor(atom, new Substitution(sofar).apply(whole), algebra).flatMap((candidate) => {
        matcher.undo(0);
        for (const [variable, value] of sofar) matcher.match(variable, value);
        if (!matcher.match(part, candidate)) return [];
        return [new Map([...sofar, ...variablesOf([part]).map((x) => [x, matcher.get(x)!] as const)])];
      });
    });
  }
  return found;
}
