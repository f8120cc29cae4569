import { expect, test } from "vitest";
import { isSmallRun, mayTune } from "./v8-flags.js";

const plain = { execArgv: ["--enable-source-maps"], env: {}, versions: { v8: "11.3.244" } };

test.each([
  [20, 1, true],
  [200, 1, false],
  [20, 60, false],
])("with %i MB after %i s, the heap is kept small: %s", (megabytes, seconds, expected) => {
  expect(isSmallRun(megabytes, seconds)).toBe(expected);
});

test.each([
  ["an argument of Node", { execArgv: ["--max-semi-space-size=16"] }],
  ["NODE_OPTIONS", { env: { NODE_OPTIONS: "--max_semi_space_size=16" } }],
  ["a later V8", { versions: { v8: "15.0.1" } }],
])("%s leaves the flags alone", (_, change) => {
  expect(mayTune(plain)).toBe(true);
  expect(mayTune({ ...plain, ...change })).toBe(false);
});
