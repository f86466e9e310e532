import { hash } from 'node:crypto';
import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { uniformInt } from 'pure-rand/distribution/uniformInt';
import { mersenne } from 'pure-rand/generator/mersenne';

/** Seeded choices. Each `purpose` has its own sequence, so one's timing cannot shift another's. */
export class SeededRandom {
  private readonly generator: ReturnType<typeof mersenne>;

  constructor(seed: number, purpose: string) {
    this.generator = mersenne(hash('sha256', `${seed} ${purpose}`, 'buffer').readInt32BE());
  }

  /** A whole number. Both ends are included. */
  between(least: number, most: number): number {
    return uniformInt(this.generator, least, most);
  }

  oneIn(count: number): boolean {
    return this.between(1, count) === 1;
  }

  shuffled<T>(items: readonly T[]): T[] {
    return items
      .map((item) => ({ item, place: uniformFloat64(this.generator) }))
      .sort((a, b) => a.place - b.place)
      .map(({ item }) => item);
  }
}
