import { setFlagsFromString } from "node:v8";

/** V8 complains of a flag that it does not know, and later versions may have dropped one of these. */
const LAST_KNOWN_V8 = 14;
/** A thread that holds this much gains more from rarer collections than it loses in space. */
const MEGABYTES_OF_LARGE_HEAP = 96;
/** Only a run shorter than this, such as a small model with its second attempts, is worth keeping small. */
const SECONDS_OF_LONG_RUN = 15;

function setFlags(flags: string): void {
  const chosen = `${process.execArgv.join(" ")} ${process.env["NODE_OPTIONS"] ?? ""}`;
  const isUsersChoice = /semi[-_]space|heap[-_]growing/.test(chosen);
  if (parseInt(process.versions.v8) <= LAST_KNOWN_V8 && !isUsersChoice) setFlagsFromString(flags);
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
  if (megabytes < MEGABYTES_OF_LARGE_HEAP && process.uptime() < SECONDS_OF_LONG_RUN) return;
  setFlags("--semi-space-growth-factor=2 --heap-growing-percent=100");
}
