import type { Model, TypeId } from "@trudy/calculus";
import type { Growth } from "@trudy/horn";
import type { Term } from "@trudy/terms";
import type { Analysis } from "./analysis.js";
import type { Label } from "./clauses/given.js";
import type { Vocabulary } from "./clauses/vocabulary.js";

/** Why resolution does not seem to end. */
export interface Diagnosis {
  readonly text: string;
  /** Whether the loop has gone round so often that it is unlikely to stop. */
  readonly isLikely: boolean;
}

const LIKELY_ROUNDS = 10;
/** Loops that branch multiply the clauses, and never get far. */
const LIKELY_ROUNDS_AMONG_MANY = 5;
const MANY_CLAUSES = 5000;
/** A fact is shown up to about this many symbols. */
const SHOWN_SYMBOLS = 24;
const HINTED_SYMBOLS = 10;

/** Writes a fact as a query would, with its deepest parts left open so that it stays short. */
class FactWriter {
  /** The variables written so far, with their types. */
  readonly variables = new Map<Term, { readonly name: string; readonly type: TypeId }>();
  private readonly model: Model;

  /** In a hint, whatever is left open or is a name becomes a variable that matches any term. */
  constructor(
    private readonly vocabulary: Vocabulary,
    private readonly isHint: boolean,
  ) {
    this.model = vocabulary.algebra.model;
  }

  fact(fact: Term): string {
    const { algebra } = this.vocabulary;
    const meaning = this.vocabulary.meaning(fact);
    const [first, second] = fact.args as [Term, Term];
    const room = this.isHint ? HINTED_SYMBOLS : SHOWN_SYMBOLS;
    if (!meaning) return this.term(fact, 0, room);
    if (!("phase" in meaning)) return `event(${this.term(first, 0, room)})`;
    const hasPhases = this.model.processes.some(({ kind }) => kind === "phase");
    const phase = hasPhases ? ` phase ${meaning.phase}` : "";
    if (meaning.kind !== "message") return `${meaning.kind}(${this.term(first, meaning.type, room)})${phase}`;
    return `mess(${this.term(first, algebra.channelType, room / 2)}, ${this.term(second, meaning.type, room)})${phase}`;
  }

  private term(term: Term, type: TypeId, room: number): string {
    const { algebra } = this.vocabulary;
    const { count, rest } = algebra.countSuccessors(term);
    if (rest === algebra.zero) return `${count}`;
    if (count > 0) return `${this.term(rest, type, room - 1)} + ${count}`;
    const declaration = term.variable < 0 ? algebra.declaration(term.symbol) : undefined;
    if (declaration && room >= 1) {
      const share = (arg: Term): number => Math.max(Number(arg.size === 1), ((room - 1) * arg.size) / (term.size - 1));
      const args = term.args.map((arg, i) => this.term(arg, declaration.parameters[i]!, share(arg)));
      // The two sides of a biprocess. The name is a keyword, so no other symbol has it.
      if (declaration.name === "choice") return `choice[${args.join(", ")}]`;
      return args.length === 0 ? declaration.name : `${declaration.name}(${args.join(", ")})`;
    }
    if (this.isHint || term.variable >= 0) return this.variable(term, type);
    const meaning = this.vocabulary.meaning(term);
    const step = meaning?.kind === "name" ? this.model.processes[meaning.process] : undefined;
    if (step?.kind !== "new") return "...";
    return `${this.model.variables[step.variable]!.name}${term.size > SHOWN_SYMBOLS ? "[...]" : ""}`;
  }

  private variable(term: Term, type: TypeId): string {
    const variable = this.variables.get(term) ?? { name: `x${this.variables.size + 1}`, type };
    this.variables.set(term, variable);
    return this.isHint ? `*${variable.name}` : variable.name;
  }
}

/** The `nounif` declaration that keeps resolution off a fact. */
function hintAgainst(fact: Term, vocabulary: Vocabulary): string {
  const writer = new FactWriter(vocabulary, true);
  // Without the space, a comment would start.
  const pattern = writer.fact(fact).replaceAll("(*", "( *");
  const { types } = vocabulary.algebra.model;
  const variables = [...writer.variables.values()].map(({ name, type }) => `${name}: ${types[type]}`);
  return `nounif ${variables.join(", ")}${variables.length > 0 ? "; " : ""}${pattern}.`;
}

/** The part of the model that a given clause stands for, or `undefined` if it has no place in the text. */
function culpritOf({ label, clause }: Growth<Label>, vocabulary: Vocabulary): string | undefined {
  const { model } = vocabulary.algebra;
  if (label.kind === "apply") {
    const symbol = model.symbols[label.symbol]!;
    return `the attacker's use of ${symbol.name}${"location" in symbol ? ` at line ${symbol.location.line}` : ""}`;
  }
  const action = label.kind === "process" ? vocabulary.meaning(clause.witness![0]!) : undefined;
  if (action?.kind === "action") {
    const { kind, location } = model.processes[action.process]!;
    return `the ${kind} at line ${location.line}`;
  }
  const { id, name } = clause.conclusion.symbol;
  const definition = model.clauses.find(({ conclusion }) => conclusion.kind === "apply" && conclusion.symbol === id);
  return definition && `the definition of ${name} at line ${definition.location.line}`;
}

function remedyFor({ through, facts }: Growth<Label>, vocabulary: Vocabulary): string {
  const kind = vocabulary.meaning(through)?.kind;
  const hint = `\`${hintAgainst(through, vocabulary)}\``;
  const { successor } = vocabulary.algebra.model.builtins;
  const counts = (term: Term, depth: number): boolean =>
    term.symbol.id === successor || (depth > 0 && term.args.some((arg) => counts(arg, depth - 1)));
  if (counts(facts.at(-1)!, 3)) return `${hint} with a lemma about the counter`;
  if (kind === "message" || kind === "table") return `${hint}, or [precise] on the step that reads this state`;
  return kind === "attacker" ? `${hint}, or tags that tell the protocol's messages apart` : hint;
}

/** Names the loop behind the clause that resolution has come to, if there is one, and what may stop it. */
export function diagnose({ saturation, vocabulary }: Analysis): Diagnosis | undefined {
  const growths = saturation.growths().filter((growth) => culpritOf(growth, vocabulary));
  const growth = growths.find(({ label }) => label.kind === "process") ?? growths[0];
  if (!growth) return undefined;
  const { direction, facts } = growth;
  const examples = new Set(facts.slice(0, 3).map((fact) => new FactWriter(vocabulary, false).fact(fact)));
  const loop = direction === "forward" ? "feeds on its own results" : "needs ever more of its own results";
  const { solved, unsolved, waiting } = saturation.statistics;
  return {
    text: `${culpritOf(growth, vocabulary)} ${loop}, ${facts.length} times so far: ${[...examples].join(", ")}, ...; try ${remedyFor(growth, vocabulary)}`,
    isLikely: facts.length >= (solved + unsolved + waiting >= MANY_CLAUSES ? LIKELY_ROUNDS_AMONG_MANY : LIKELY_ROUNDS),
  };
}

/** Keeps a diagnosis up to date at a cost that is small next to the work of resolution. */
export class DivergenceWatch {
  isPaused = false;
  private latest: Diagnosis | undefined;
  private nextLook = 0;

  constructor(private readonly analysis: Analysis) {}

  get diagnosis(): Diagnosis | undefined {
    const { resolved } = this.analysis.saturation.statistics;
    if (resolved >= this.nextLook && !this.isPaused) {
      this.nextLook = resolved * 1.05 + 10;
      this.latest = diagnose(this.analysis) ?? this.latest;
    }
    return this.latest;
  }
}
