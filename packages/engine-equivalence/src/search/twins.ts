import type { Model, ProcessId, SymbolId } from "@trudy/calculus";
import type { Term } from "@trudy/terms";
import { publicChannelOf, termsOf } from "../process/layout.js";
import type { Configuration, Semantics } from "../process/semantics.js";
import { Symmetry } from "../process/symmetry.js";
import type { Thread } from "../process/threads.js";
import type { Namesakes } from "./namesakes.js";

/** The constants that are used as channels and nowhere else. */
export function pureChannels(model: Model): Set<SymbolId> {
  const channels = new Set(model.processes.flatMap((step) => publicChannelOf(model, step) ?? []));
  const pending: unknown[] = [model.processes.map(termsOf), model.symbols, model.equations];
  for (const item of pending) {
    if (typeof item !== "object" || item === null) continue;
    if ("symbol" in item) channels.delete(item.symbol as SymbolId);
    for (const part of Object.values(item)) pending.push(part);
  }
  return channels;
}

/** Finds the threads of determinate processes that differ only in names and channels of their own. */
export class Twins {
  private readonly symmetry: Symmetry;

  constructor(
    { context, layout, threads }: Semantics,
    private readonly namesakes: Namesakes,
    private readonly channels: ReadonlySet<SymbolId>,
  ) {
    const isName = (term: Term): boolean => threads.names.has(term) || channels.has(term.symbol.id);
    this.symmetry = new Symmetry(context.primitives, layout, threads, isName);
  }

  /** Whether one renaming of channels swaps the threads that wait on two channels, and changes nothing else, on all sides. */
  areTwins(configurations: readonly Configuration[], a: Term, b: Term): boolean {
    const { symmetry, channels } = this;
    const names: Term[] = [];
    const steps: ProcessId[] = [];
    let swaps: string | undefined;
    for (const { threads, frame } of configurations) {
      const waitingAt = (channel: Term): Thread =>
        threads.find(({ kind, values }) => kind === "input" && values.args[0] === channel)!;
      const [one, other] = [waitingAt(a), waitingAt(b)];
      const [first, second] = [symmetry.ofThread(one), symmetry.ofThread(other)];
      if (first.id !== second.id) return false;
      const moved = first.names.flatMap((name, i) =>
        name === second.names[i] ? [] : [[name, second.names[i]!] as const],
      );
      const isOwn = (name: Term): boolean =>
        !symmetry.ofFrame(frame).names.includes(name) &&
        threads.filter((thread) => symmetry.ofThread(thread).names.includes(name)).length === 1;
      const isChannel = (name: Term): boolean => channels.has(name.symbol.id);
      if (!moved.every(([x, y]) => isChannel(x) === isChannel(y) && isOwn(x) && isOwn(y))) return false;
      const ofChannels = moved.flatMap(([x, y]) => (isChannel(x) ? [`${x.id} ${y.id}`] : []));
      if ((swaps ??= ofChannels.sort().join()) !== ofChannels.sort().join()) return false;
      names.push(...moved.flat());
      steps.push(one.step, other.step);
    }
    this.namesakes.swap(names, steps);
    return true;
  }
}
