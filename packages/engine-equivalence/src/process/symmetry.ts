import { foldTerm, type Term } from "@trudy/terms";
import type { Frame } from "../knowledge/frame.js";
import type { Primitives } from "../knowledge/primitives.js";
import type { Layout } from "./layout.js";
import type { Configuration } from "./semantics.js";
import type { Thread, Threads } from "./threads.js";

/** Something with its names left out: an id for what remains, and the names in the order in which they come. */
export interface Outline {
  readonly id: number;
  readonly names: readonly Term[];
}

/** Tells which configurations differ only in what their fresh names are called, as those of equal sessions do. */
export class Symmetry {
  private readonly ids = new Map<string, number>();
  private readonly ofTerms = new Map<Term, Outline>();
  private readonly ofThreads: (Outline | undefined)[] = [];
  private readonly ofFrames = new WeakMap<Frame, Outline>();
  private readonly blanks: Term[] = [];

  constructor(
    private readonly primitives: Primitives,
    private readonly layout: Layout,
    private readonly threads: Threads,
    private readonly isName: (term: Term) => boolean,
  ) {}

  /** Configurations with one key are the same up to a renaming. The converse holds often, but not always. */
  key({ frame, threads, rows }: Configuration): string {
    const { id, names: framed } = this.ofFrame(frame);
    const names = [...framed];
    const outlines = threads.map((thread) => this.ofThread(thread));
    const order = (a: Outline, b: Outline): number => {
      if (a.id !== b.id) return a.id - b.id;
      for (let i = 0; i < a.names.length; i++) {
        const difference = framed.indexOf(a.names[i]!) - framed.indexOf(b.names[i]!);
        if (difference !== 0) return difference;
      }
      return 0;
    };
    outlines.sort(order);
    for (const row of rows.map((row) => this.ofTerm(row)).sort(order)) outlines.push(row);
    let key = `${id}`;
    for (const outline of outlines) key += this.place(outline, names);
    return key;
  }

  ofThread(thread: Thread): Outline {
    let outline = this.ofThreads[thread.id];
    if (outline) return outline;
    const { layout } = this;
    const { id, names } = this.ofTerm(thread.values);
    const [step] = this.threads.keeps(thread);
    const shape = thread.kind === "stuck" ? layout.enclosing[step] : layout.shapes[step];
    while (this.ofThreads.length <= thread.id) this.ofThreads.push(undefined);
    outline = this.ofThreads[thread.id] = { id: this.idOf(`${thread.kind} ${shape} ${id}`), names };
    return outline;
  }

  ofFrame(frame: Frame): Outline {
    const pending: Frame[] = [];
    for (let next = frame; next.parent && !this.ofFrames.has(next); next = next.parent) pending.push(next);
    const known = (prefix: Frame): Outline => this.ofFrames.get(prefix) ?? { id: -1, names: [] };
    for (const next of pending.reverse()) {
      const before = known(next.parent!);
      const names = [...before.names];
      const id = this.idOf(before.id + this.place(this.ofTerm(next.outputs.at(-1)!), names));
      this.ofFrames.set(next, { id, names });
    }
    return known(frame);
  }

  /** An outline as text, with each name as its index in a list, to which it adds the new ones. */
  private place(outline: Outline, names: Term[]): string {
    let text = `;${outline.id}`;
    for (const name of outline.names) {
      const index = names.indexOf(name);
      text += `,${index < 0 ? names.push(name) - 1 : index}`;
    }
    return text;
  }

  ofTerm(term: Term): Outline {
    let outline = this.ofTerms.get(term);
    if (outline) return outline;
    const { bank } = this.primitives;
    const names: Term[] = [];
    const blank = foldTerm<Term>(term, (part, args) => {
      if (args.length > 0) return bank.apply(part.symbol, args);
      if (!this.isName(part)) return part;
      return (this.blanks[names.push(part) - 1] ??= bank.apply(bank.freshSymbol("_", 0)));
    });
    this.ofTerms.set(term, (outline = { id: this.idOf(`${blank.id}`), names }));
    return outline;
  }

  private idOf(text: string): number {
    return this.ids.get(text) ?? this.ids.set(text, this.ids.size).size - 1;
  }
}
