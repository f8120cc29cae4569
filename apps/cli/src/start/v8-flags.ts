import { setFlagsFromString } from "node:v8";

/** V8 complains of a flag that it does not know, and later versions may have dropped one of these. */
const LAST_KNOWN_V8 = 14;
/** A thread that holds this much gains more from rarer collections than it loses in space. */
const MEGABYTES_OF_LARGE_HEAP = 96;
/** This is more than a small model takes with its second attempts. */
const SECONDS_OF_LONG_RUN = 15;

/** Whether V8 knows the flags, and the user has not sized the heap. */
export function mayTune({ execArgv, env, versions }: Pick<NodeJS.Process, "execArgv" | "env" | "versions">): boolean {
  const chosen = `${execArgv.join(" ")} ${env["NODE_OPTIONS"] ?? ""}`;
  return parseInt(versions.v8) <= LAST_KNOWN_V8 && !/semi[-_]space|heap[-_]growing/.test(chosen);
}

export function isSmallRun(megabytes: number, seconds: number): boolean {
  return megabytes < MEGABYTES_OF_LARGE_HEAP && seconds < SECONDS_OF_LONG_RUN;
}

function setFlags(flags: string): void {
  if (mayTune(process)) setFlagsFromString(flags);
}

/**
 * Left alone, V8 gives each busy thread 32 MB for young objects and lets old ones grow fourfold between collections,
 * which is several times what most searches keep. It also spends longer on inlining than a run of seconds repays.
 *
 * The flags are the whole process's, but each new thread resets the first, so each must call this. It must come before
 * the cached bytecode is read, which V8 accepts only under the flags that it was made with.
 */
export function tuneForSmallHeaps(): void {
  setFlags("--semi-space-growth-factor=1 --heap-growing-percent=40 --max-inlined-bytecode-size-cumulative=150");
}

/** Makes collections rarer if this thread holds much, or the run is long. */
export function tuneForHeapOf(megabytes: number): void {
  if (!isSmallRun(megabytes, process.uptime())) setFlags("--semi-space-growth-factor=2 --heap-growing-percent=100");
}
