import { setFlagsFromString } from "node:v8";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { tuneForHeapOf, tuneForSmallHeaps } from "./v8-flags.js";

vi.mock("node:v8", () => ({ setFlagsFromString: vi.fn() }));

beforeEach(() => {
  vi.stubGlobal("process", { execArgv: [], env: {}, versions: { v8: "11.3.244" }, uptime: () => 1 });
  setFlagsFromString.mockClear();
});
afterEach(() => vi.unstubAllGlobals());

test.each([
  [20, 1, 0],
  [200, 1, 1],
  [20, 60, 1],
])("with %i MB after %i s, the heap is loosened %i times", (megabytes, seconds, times) => {
  process.uptime = () => seconds;
  tuneForHeapOf(megabytes);
  expect(setFlagsFromString).toHaveBeenCalledTimes(times);
});

test.each([
  ["an argument of Node", { execArgv: ["--max-semi-space-size=16"] }],
  ["NODE_OPTIONS", { env: { NODE_OPTIONS: "--max_semi_space_size=16" } }],
  ["a later V8", { versions: { v8: "15.0.1" } }],
])("%s leaves the flags alone", (_, change) => {
  tuneForSmallHeaps();
  expect(setFlagsFromString).toHaveBeenCalledOnce();
  Object.assign(process, change);
  tuneForSmallHeaps();
  tuneForHeapOf(200);
  expect(setFlagsFromString).toHaveBeenCalledOnce();
});
