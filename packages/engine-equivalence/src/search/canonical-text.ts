/** A statement about some things, which are numbered from 0. */
export interface Fact {
  readonly relation: readonly number[];
  readonly things: readonly number[];
}

const ROUNDS = 3;

/**
 * Writes down a multiset of facts about things of some sorts. Two multisets with one text are the same up to a renaming
 * of the things that keeps their sorts, since the text lists every fact. The hashes only choose the order, by colour
 * refinement, so that the converse nearly always holds too.
 */
export function canonicalText(facts: readonly Fact[], sorts: readonly number[]): string {
  const hashes = facts.map(({ relation }) => relation.reduce(mix, 0));
  const uses = sorts.map((): { fact: number; position: number }[] => []);
  facts.forEach(({ things }, fact) => things.forEach((thing, position) => uses[thing]!.push({ fact, position })));
  for (let round = 0; round < ROUNDS; round++) {
    const colours = uses.map((own, thing) =>
      own.reduce((sum, { fact, position }) => (sum + mix(hashes[fact]!, position)) | 0, sorts[thing]!),
    );
    facts.forEach(
      ({ things }, i) => (hashes[i] = things.reduce((hash, thing) => mix(hash, colours[thing]!), hashes[i]!)),
    );
  }

  // Facts about things that have a number go first, so that one choice between equals settles those that depend on it.
  const isTouched = facts.map(() => false);
  const precedes = (a: number, b: number): boolean =>
    isTouched[a] === isTouched[b] ? hashes[a]! < hashes[b]! : isTouched[a]!;
  const numbers = sorts.map(() => -1);
  const text: number[] = [];
  let count = 0;
  for (const left = facts.map((_, i) => i); left.length > 0; left.pop()) {
    let first = 0;
    for (let i = 1; i < left.length; i++) if (precedes(left[i]!, left[first]!)) first = i;
    const { relation, things } = facts[left[first]!]!;
    left[first] = left.at(-1)!;
    text.push(relation.length, ...relation, things.length);
    for (const thing of things) {
      const isNew = numbers[thing] === -1;
      text.push(isNew ? -1 - sorts[thing]! : numbers[thing]!);
      if (!isNew) continue;
      numbers[thing] = count++;
      for (const { fact, position } of uses[thing]!) {
        isTouched[fact] = true;
        hashes[fact] = mix(mix(hashes[fact]!, position), count);
      }
    }
  }
  return text.join();
}

function mix(hash: number, value: number): number {
  const mixed = Math.imul(hash ^ Math.imul(value + 1, 0x27d4eb2f), 0x9e3779b1);
  return mixed ^ (mixed >>> 15);
}
