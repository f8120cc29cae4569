import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { spawnSync } from "node:child_process";
import { readModel } from "@trudy/syntax";
import { Scheduler } from "@trudy/verifier";
import { afterAll, expect, test } from "vitest";
import { Pool } from "../src/threads/pool.js";
import { Running } from "./testing/running.js";
import { ROOT, trudy } from "./testing/trudy.js";

const MODEL = "free c: channel. free s, t: bitstring [private].\nquery attacker(s).\nquery attacker(t).\nprocess 0";

/** A plug-in that proves the first query, and then does something else. */
const plugin = (next) => `export default {
  name: "odd", objection() {}, groups: (_, queries) => [queries],
  *run(task, budget) {
    yield { kind: "claim", query: 0, verdict: "holds" };
    yield { kind: "progress", queries: [1], status: "halfway" };
    const kept = [];
    ${next}
  },
};`;

const FILES = {
  "model.pv": MODEL,
  "diverges.pv": `free c: channel. free k1, k2: bitstring [private]. const a: bitstring. fun h(bitstring): bitstring.
    fun enc(bitstring, bitstring): bitstring. reduc forall m: bitstring, k: bitstring; dec(enc(m, k), k) = m.
    event sent(bitstring). event got(bitstring). query x: bitstring; event(got(x)) ==> event(sent(x)); attacker(a).
    process out(c, enc(a, k1))
    | !(in(c, m: bitstring); let x = h(dec(m, k1)) in event sent(x); out(c, enc(x, k2)))
    | !(in(c, m: bitstring); let x = dec(m, k2) in event got(x); out(c, enc(x, k1)))`,
  "spins.mjs": plugin("for (;;);"),
  "hoards.mjs": plugin("for (;;) kept.push(new Array(10000).fill(0.5));"),
  "hoards-outside-the-heap.mjs": plugin("for (;;) kept.push(Buffer.alloc(1e6, 1));"),
  "hoards-politely.mjs": plugin("for (;;) budget.checkpoint(), kept.push(new Array(1000).fill(0.5));"),
  "litters.mjs": plugin(`for (let i = 0; i < 1000; i++) budget.checkpoint(), kept[i % 100] = new Array(10000).fill(0.5);
    yield { kind: "claim", query: 1, verdict: "holds" };`),
  "exits.mjs": plugin("process.exit(5);"),
  "throws.mjs": plugin(`console.log("chatter"); throw new Error("oops");`),
  "meets.mjs": `import { threadId } from "node:worker_threads";
    import { existsSync, writeFileSync } from "node:fs";
    export const engine = { name: "meets", objection() {}, *run({ queries: [query] }) {
      writeFileSync("here-" + query, "");
      while (!existsSync("here-" + (1 - query))) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
      yield { kind: "claim", query, verdict: "unknown", reason: "thread " + threadId };
    } };`,
  "node_modules/odd/package.json": `{ "name": "odd", "type": "module", "exports": { "import": "./odd.js" } }`,
  "node_modules/odd/odd.js": plugin(""),
  "common.cjs": plugin("").replace("export default", "module.exports ="),
  "nothing.mjs": "export const answer = 42;",
  "broken.mjs": "export default {",
  "impostor.mjs": plugin("").replace("odd", "horn"),
};

const folder = mkdtempSync(join(tmpdir(), "trudy-limits-"));
mkdirSync(join(folder, "node_modules/odd"), { recursive: true });
for (const [name, text] of Object.entries(FILES)) writeFileSync(join(folder, name), text);
afterAll(() => rmSync(folder, { recursive: true }));

const start = (name, ...args) =>
  new Running(["verify", "--json", "--engine", "odd", "--plugin", name, "model.pv", ...args], folder);
const KEPT = { verdict: "holds", engine: "odd" };

test.each([
  ["hoards.mjs", 3, "the memory limit of 32 MB was reached (halfway)"],
  ["hoards-outside-the-heap.mjs", 3, "the memory limit of 32 MB was reached (halfway)"],
  ["hoards-politely.mjs", 3, "the memory limit of 32 MB was reached (halfway)"],
  ["exits.mjs", 3, "its worker thread died: exit code 5 (halfway)"],
  ["throws.mjs", 70, "the engine had an internal error (halfway)"],
])("an engine that %s loses only what it had not finished", async (name, code, reason) => {
  const run = start(name, "--memory", "32");
  expect(await run.results()).toMatchObject([[KEPT, { verdict: "unknown", reason }]]);
  expect(await run.ended).toBe(code);
});

test("garbage does not count against the memory limit", async () => {
  expect(await start("litters.mjs", "--memory", "32").ended).toBe(0);
});

test("the time limit ends a tight loop, and the next file gets a thread", async () => {
  const run = start("spins.mjs", "model.pv", "--jobs", "1", "--timeout", "0.4");
  const stopped = { verdict: "unknown", reason: expect.stringContaining("the time limit of 0.4 s") };
  expect((await run.results()).map((results) => results[1])).toMatchObject([stopped, stopped]);
});

test("a tight loop on the main thread ends at the time limit too", async () => {
  const engine = {
    name: "odd",
    objection: () => undefined,
    *run() {
      yield { kind: "claim", query: 0, verdict: "holds" };
      for (;;);
    },
  };
  const load = async () => engine;
  const pool = new Pool({ load, plugins: [] }, { threads: 1, workersOnly: false });
  const { model } = readModel({ file: "model.pv", text: MODEL });
  const { results } = await new Scheduler(pool, [load]).verify(model, { limits: { seconds: 0.3 } });
  expect(results[1]).toMatchObject({ verdict: "unknown", reason: "the time limit of 0.3 s was reached" });
});

test("results stream, and Ctrl-C keeps them and reports on the files not begun", async () => {
  const run = start("spins.mjs", "model.pv", "--jobs", "1", "--timeout", "0");
  await run.says("model.pv:2: holds: not attacker(s)\n");
  expect(run.stdout).toBe("");
  run.child.kill("SIGINT");
  const cancelled = { verdict: "unknown", reason: expect.stringContaining("the run was cancelled") };
  expect(await run.results()).toMatchObject([
    [KEPT, cancelled],
    [cancelled, cancelled],
  ]);
  expect(await run.ended).toBe(3);
});

test("Ctrl-C on the main thread keeps the diagnosis of a divergence", async () => {
  const run = new Running(["verify", "--json", "--jobs", "1", "--timeout", "0", "diverges.pv"], folder);
  await run.says("fails");
  run.child.kill("SIGINT");
  const [[endless, leak]] = await run.results();
  expect(endless.reason).toMatch(/cancelled .*the output at line [56] feeds on its own results.*nounif/);
  expect(leak.verdict).toBe("fails");
});

test("two queries run at the same time on two threads", async () => {
  const run = new Running(
    ["verify", "--json", "--jobs", "2", "--plugin", "meets.mjs", "--engine", "meets", "model.pv"],
    folder,
  );
  const [[first, second]] = await run.results();
  expect([first.reason, second.reason]).toEqual(["thread 1", "thread 2"]);
});

test.each(["odd", "./node_modules/odd", "common.cjs"])("the plug-in %s goes before the built-in engines", (name) => {
  const { results } = JSON.parse(trudy(["verify", "--json", "--plugin", name, "model.pv"], folder).stdout);
  expect(results).toMatchObject([KEPT, { verdict: "holds", engine: "horn" }]);
});

test.each([
  ["missing", "no such package"],
  ["./missing.js", "no such file"],
  ["nothing.mjs", "exports no engine"],
  ["broken.mjs", "Unexpected end of input"],
  ["impostor.mjs", "already an engine named horn"],
])("the plug-in %s gets one clear message", (name, message) => {
  const { status, stderr } = trudy(["verify", "--plugin", name, "model.pv"], folder);
  expect([status, ...stderr.trim().split("\n")]).toEqual([2, expect.stringContaining(message)]);
});

test("a copy of the built folder works alone, with workers and with a cache that its Node refuses", () => {
  cpSync(`${ROOT}apps/cli/dist`, join(folder, "a #copy"), { recursive: true });
  writeFileSync(join(folder, "a #copy/bundle.cache"), "from another version");
  const { status } = spawnSync(process.execPath, ["a #copy/trudy.js", "verify", "--memory", "99", "model.pv"], {
    cwd: folder,
  });
  expect(status).toBe(0);
});

test("the cached bytecode is accepted under the flags that the command sets", () => {
  const program = `const { script } = require(${JSON.stringify(`${ROOT}apps/cli/dist/trudy.js`)});
    console.log(script.cachedDataRejected);`;
  writeFileSync(join(folder, "cached.cjs"), program);
  const env = { ...process.env, NODE_OPTIONS: "" };
  const { stdout, stderr } = spawnSync(process.execPath, ["cached.cjs", "check", "model.pv"], { cwd: folder, env });
  expect([`${stdout}`.split("\n")[0], `${stderr}`]).toEqual(["false", ""]);
});
