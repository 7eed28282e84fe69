import { createHash } from 'node:crypto';

/** Random choices that depend only on the label and on how many were made before. */
export class SeededRandom {
  private draws = 0;

  constructor(private readonly label: string) {}

  bytes(length: number): Buffer {
    return createHash('shake256', { outputLength: length })
      .update(`${this.label}/${this.draws++}`)
      .digest();
  }

  /** Both ends are included. */
  between(least: number, most: number): number {
    return least + (this.bytes(4).readUInt32BE() % (most - least + 1));
  }

  oneIn(chances: number): boolean {
    return this.between(1, chances) === 1;
  }

  pick<const T>(choices: readonly T[]): T {
    return choices[this.between(0, choices.length - 1)] as T;
  }

  shuffle<T>(items: readonly T[]): T[] {
    const rest = [...items];
    return items.flatMap(() => rest.splice(this.between(0, rest.length - 1), 1));
  }
}
