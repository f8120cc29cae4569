import { freeVariables, successors, variablesBoundBy } from "@trudy/calculus";
import type { Expression, Model, Pattern, Process, ProcessId, SymbolId, VariableId } from "@trudy/calculus";

/** The steps that can be reached from some, in the order of their ids, so that each comes before its successors. */
export function stepsUnder(model: Model, roots: readonly ProcessId[]): ProcessId[] {
  const reached = new Set(roots);
  for (const id of reached) for (const next of successors(model.processes[id]!)) reached.add(next);
  return [...reached].sort((a, b) => a - b);
}

/** The public constant that a step has as its channel, if it has one that no equation gives another form. */
export function publicChannelOf(model: Model, step: Process): SymbolId | undefined {
  if (!("channel" in step) || step.channel.kind !== "apply" || step.channel.args.length > 0) return undefined;
  const id = step.channel.symbol;
  const symbol = model.symbols[id]!;
  const isIt = (side: Expression): boolean => side.kind === "apply" && side.symbol === id;
  const isEquated = model.equations.some(({ left, right }) => isIt(left) || isIt(right));
  return symbol.kind === "constructor" && !symbol.private && !isEquated ? id : undefined;
}

/** The terms of a step but for its channel. A pattern is given as a `let` that matches nothing with it. */
export function termsOf(step: Process): Expression[] {
  const fail = { kind: "fail" } as const;
  const patterns: readonly Pattern[] = "pattern" in step ? [step.pattern] : "patterns" in step ? step.patterns : [];
  return [
    ...patterns.map((pattern): Expression => ({ kind: "let", pattern, value: fail, then: fail, else: fail })),
    ...("args" in step ? step.args : "message" in step ? [step.message] : "value" in step ? [step.value] : []),
    ...("condition" in step && step.condition ? [step.condition] : []),
  ];
}

/** What can be known of the steps of two sides before they run. */
export class Layout {
  /** The variables that a step or a later one reads. A public channel counts as the variable `variableFor` it. */
  readonly live: (readonly VariableId[])[] = [];
  /** The innermost `sequence` in whose first part a step lies. */
  readonly enclosing: (ProcessId | undefined)[] = [];
  /** Steps with one shape behave alike, up to the names they make, when their live variables have the same values. */
  readonly shapes: number[] = [];
  readonly steps: readonly ProcessId[];

  constructor(
    private readonly model: Model,
    roots: readonly ProcessId[],
  ) {
    this.steps = stepsUnder(model, roots);
    for (const id of this.steps) {
      const step = model.processes[id]!;
      for (const next of successors(step)) this.enclosing[next] = this.enclosing[id];
      if (step.kind === "sequence") this.enclosing[step.branches[0]] = id;
    }
    // The end of a sequence's first part hands variables to the second part, whose steps may have been visited later.
    const backwards = this.steps.toReversed();
    for (let changed = true; changed;) {
      changed = false;
      for (const id of backwards) {
        const live = this.liveAt(id);
        changed ||= this.enclosing[id] !== undefined && live.length !== this.live[id]?.length;
        this.live[id] = live;
      }
    }
    const known = new Map<string, number>();
    for (const id of backwards) {
      const text = this.describe(id);
      if (!known.has(text)) known.set(text, known.size);
      this.shapes[id] = known.get(text)!;
    }
  }

  variableFor(channel: SymbolId): VariableId {
    return this.model.variables.length + channel;
  }

  /** Whether two steps do the same in the same thread. */
  areAlike(a: ProcessId, b: ProcessId): boolean {
    return a === b || (this.shapes[a] === this.shapes[b] && this.live[a]!.every((x, i) => x === this.live[b]![i]));
  }

  isInside(step: ProcessId, sequence: ProcessId): boolean {
    let outer = this.enclosing[step];
    while (outer !== undefined && outer !== sequence) outer = this.enclosing[outer];
    return outer === sequence;
  }

  /** Whether a `sequence` waits for a thread at this step to end. */
  isAwaited(step: ProcessId): boolean {
    const id = this.enclosing[step];
    const outer = id === undefined ? undefined : this.model.processes[id];
    return outer?.kind === "sequence" && !outer.interrupts;
  }

  private liveAt(id: ProcessId): VariableId[] {
    const { processes } = this.model;
    const step = processes[id]!;
    if (step.kind === "nil") {
      const outer = this.isAwaited(id) && !step.blocks ? successors(processes[this.enclosing[id]!]!)[1]! : -1;
      return [...(this.live[outer] ?? [])];
    }
    const channel = publicChannelOf(this.model, step);
    const read = [...("channel" in step ? [step.channel] : []), ...termsOf(step)].flatMap(freeVariables);
    const bound = variablesBoundBy(step);
    const later = successors(step).flatMap((next, i) =>
      (this.live[next] ?? []).filter((variable) => i > 0 || !bound.includes(variable)),
    );
    const own = read.filter((variable) => !bound.includes(variable));
    return [...new Set([...(channel === undefined ? [] : [this.variableFor(channel)]), ...own, ...later])];
  }

  /** A step as text, with its variables numbered in the order in which they come. */
  private describe(id: ProcessId): string {
    const step = this.model.processes[id]!;
    const numbers = new Map(this.live[id]!.map((variable, i) => [variable, i]));
    const numberOf = (variable: VariableId): number =>
      numbers.get(variable) ?? numbers.set(variable, numbers.size).size - 1;
    const isPublic = publicChannelOf(this.model, step) !== undefined;
    const links = [
      "location",
      "role",
      "next",
      "then",
      "else",
      "branches",
      "dependencies",
      ...(isPublic ? ["channel"] : []),
    ];
    const own = JSON.stringify(
      Object.entries(step)
        .filter(([key]) => !links.includes(key))
        .map(([key, value]) => ({ [key]: value })),
      (key, value: unknown) => (key === "variable" ? numberOf(value as VariableId) : value),
    );
    const later = successors(step).map((next) => `${this.shapes[next]}(${this.live[next]!.map(numberOf).join()})`);
    return `${own} ${later.join(" ")} ${this.enclosing[id] ?? ""} ${step.kind === "sequence" ? id : ""}`;
  }
}
