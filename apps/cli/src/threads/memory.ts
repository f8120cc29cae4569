import { totalmem } from "node:os";
import { getHeapStatistics, setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { tuneForHeapOf } from "../start/v8-flags.js";
import type { Board } from "./board.js";

export const MEGABYTE = 2 ** 20;

/** Any nearer to the limit, work would be little but collecting garbage. */
const USABLE_SHARE = 0.9;
/** A thread that has had no job for this long is likely to wait longer. */
const MILLISECONDS_BEFORE_IDLE = 200;

/** Node aborts when its heap is full, and the system when its memory is, so a limit short of both always applies. */
export function defaultMegabytes(): number {
  const bytes = Math.min(getHeapStatistics().heap_size_limit, process.constrainedMemory() || Infinity, totalmem());
  return Math.floor((0.75 * bytes) / MEGABYTE);
}

function heldMegabytes(): number {
  const { used_heap_size: heap, external_memory: external } = getHeapStatistics();
  return Math.ceil((heap + external) / MEGABYTE);
}

/** One thread's view of a limit on what all the threads hold together. */
export class MemoryGauge {
  private collect: (() => void) | undefined;
  private idleTimer: NodeJS.Timeout | undefined;

  constructor(
    readonly megabytes: number,
    private readonly board: Board,
    private readonly thread: number,
  ) {}

  /** Passes the limit only if garbage is not to blame, and only in the thread that holds the most. */
  readonly used = (): number => {
    const { board, thread, megabytes } = this;
    board.set(thread, "looks", board.get(thread, "looks") + 1);
    if (this.charge() <= megabytes) return 0;
    this.collectGarbage();
    return this.charge() / USABLE_SHARE;
  };

  /** Gives back what finished jobs held: at once if it is much, or else if no job follows, as V8 then never would. */
  release(): void {
    const { board, thread } = this;
    if (heldMegabytes() > this.megabytes / 4) this.collectGarbage();
    board.set(thread, "megabytes", 0);
    const looks = board.get(thread, "looks");
    clearTimeout(this.idleTimer);
    this.idleTimer = setTimeout(() => {
      if (board.get(thread, "looks") === looks) this.collectGarbage();
    }, MILLISECONDS_BEFORE_IDLE).unref();
  }

  private charge(): number {
    const held = heldMegabytes();
    tuneForHeapOf(held);
    this.board.set(this.thread, "megabytes", held);
    const all = this.board.all("megabytes");
    return all.some((other) => other > held) ? held : all.reduce((sum, other) => sum + other, 0);
  }

  private collectGarbage(): void {
    if (!this.collect) {
      // The flag is put back, because V8 refuses a code cache that was made under other flags.
      setFlagsFromString("--expose-gc");
      this.collect = runInNewContext("globalThis.gc") as (() => void) | undefined;
      setFlagsFromString("--no-expose-gc");
    }
    this.collect?.();
  }
}
