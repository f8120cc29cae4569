import { expect, it } from "vitest";
import { canonicalText, type Fact } from "./canonical-text.js";

const THINGS = [0, 1, 2, 3];
const SORTS = [0, 0, 0, 1];
const RENAMINGS = ["0123", "0213", "1023", "1203", "2013", "2103"].map((digits) => [...digits].map(Number));

/** The least listing under any renaming that keeps the sorts. */
function naiveText(facts: readonly Fact[]): string {
  const listings = RENAMINGS.map((renaming) =>
    facts.map(({ relation, things }) => `${relation}:${things.map((thing) => renaming[thing])}`).sort(),
  );
  return listings.map((listing) => listing.join(" ")).sort()[0]!;
}

it("gives three facts one text just if they differ only in order and by a renaming", () => {
  const facts: Fact[] = THINGS.flatMap((first) => [
    ...[0, 1].map((kind) => ({ relation: [kind], things: [first] })),
    ...THINGS.filter((second) => second !== first).map((second) => ({ relation: [0], things: [first, second] })),
  ]);
  const triples = facts.flatMap((a) => facts.flatMap((b) => facts.map((c) => [a, b, c])));
  const classesBy = (textOf: (some: readonly Fact[]) => string): number[] => {
    const firsts = new Map<string, number>();
    return triples.map(textOf).map((text, i) => firsts.get(text) ?? firsts.set(text, i).get(text)!);
  };
  expect(classesBy((some) => canonicalText(some, SORTS))).toEqual(classesBy(naiveText));
});
