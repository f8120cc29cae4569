import { Algebra, type Model } from "@trudy/calculus";
import { Frame } from "./knowledge/frame.js";
import { Primitives } from "./knowledge/primitives.js";
import { Refiner } from "./knowledge/refinement.js";
import { signatureOf } from "./process/signature.js";

/** Shortcuts that change no verdict. Tests turn them off to check that. */
export interface Reductions {
  /** Configurations and sessions that differ only in their fresh names count once. */
  readonly symmetry: boolean;
  /** Action-determinate processes run in blocks, and independent blocks in one order. */
  readonly blocks: boolean;
  /** Other processes are first tried with their threads paired one to one, which makes them determinate. */
  readonly sessions: boolean;
  /** A block is put off only if it could then take an input that it cannot take now. */
  readonly races: boolean;
  /** The search in blocks does not go on from a state if it has been through one that differs only in names and order. */
  readonly visits: boolean;
}

/** What the searches for one query share. */
export class Context {
  readonly algebra: Algebra;
  readonly primitives: Primitives;
  readonly refiner: Refiner;
  readonly empty: Frame;
  private reason: string | undefined;

  constructor(
    model: Model,
    readonly reductions: Reductions,
    checkpoint: () => void,
  ) {
    this.algebra = new Algebra(model, checkpoint);
    this.primitives = new Primitives(signatureOf(this.algebra), checkpoint);
    this.refiner = new Refiner(this.primitives);
    this.empty = Frame.empty(this.primitives);
  }

  /** Why finding no attack is not a proof, if there is a reason. */
  get doubted(): string | undefined {
    const endless = "the attacker's knowledge has infinitely many cases, of which only the first were tried";
    return this.reason ?? (this.primitives.droppedStatements ? endless : undefined);
  }

  doubt(reason: string): void {
    this.reason ??= reason;
  }
}
