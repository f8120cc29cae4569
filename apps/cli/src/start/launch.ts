#!/usr/bin/env node
// The built command. It runs the bundle beside it from the bytecode that the build has cached, since compiling would take
// longer than verifying a small model. V8 ignores a cache from another version, and then compiles as usual.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";
import { tuneForSmallHeaps } from "./v8-flags.js";

// Node's own modules have cached bytecode too, so those that every run needs are loaded before the flags change.
for (const name of ["child_process", "os", "worker_threads"]) process.getBuiltinModule(name);
tuneForSmallHeaps();

const bundle = join(import.meta.dirname, "bundle.js");
export const cache = join(import.meta.dirname, "bundle.cache");
export const script = new Script(readFileSync(bundle).toString("latin1"), {
  filename: bundle,
  cachedData: existsSync(cache) ? readFileSync(cache) : undefined,
});

// This file is built as CommonJS, which Node starts sooner than a module.
script.runInThisContext()(require, {}, import.meta.dirname);
