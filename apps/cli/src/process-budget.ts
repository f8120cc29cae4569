import { getHeapStatistics } from "node:v8";
import { Budget } from "@trudy/engine";
import { tuneForHeapOf } from "./start/v8-flags.js";

/** Node aborts when its heap is full, so work stops well before. */
const USABLE_HEAP = 0.75;

/** The limits of a command that works on the main thread. A timeout of 0 is no limit. */
export function processBudget(timeout: number): Budget {
  const megabytes = Math.floor((USABLE_HEAP * getHeapStatistics().heap_size_limit) / 2 ** 20);
  const used = (): number => {
    const held = getHeapStatistics().used_heap_size / 2 ** 20;
    tuneForHeapOf(held);
    return held;
  };
  return new Budget({ seconds: timeout || undefined, memory: { megabytes, used } });
}
