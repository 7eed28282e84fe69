import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import pLimit from 'p-limit';
import type { NewAttachment } from '../client';

const MS_PER_TICK = 10;

export async function durationMs(work: () => Promise<unknown>): Promise<number> {
  const began = performance.now();
  await work();
  return performance.now() - began;
}

export async function repeat(count: number, concurrency: number, work: () => Promise<unknown>): Promise<void> {
  const limit = pLimit(concurrency);
  await Promise.all(Array.from({ length: count }, () => limit(work)));
}

/** The median of each contender. Their runs are interleaved, so that noise affects them alike. */
export async function interleavedMedians(rounds: number, ...contenders: (() => Promise<number>)[]): Promise<number[]> {
  const samples = contenders.map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, contender] of contenders.entries()) samples[index]?.push(await contender());
  }
  return samples.map((values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)] ?? Number.NaN);
}

export function randomFiles(count: number, bytes: number): NewAttachment[] {
  return Array.from({ length: count }, (_, index) => ({ name: `receipt-${index}.pdf`, content: randomBytes(bytes) }));
}

export function printAgainstTarget(line: string, target: string, isMet: boolean): void {
  console.log(`  ${line} (target: ${target}) ${isMet ? 'met' : 'MISSED'}`);
}

/** The processor time that each process has used so far, in milliseconds. Only Linux reports it. */
function processorTimes(pids: Record<string, number | undefined>): Map<string, number> {
  const readable = Object.entries(pids).filter(([, pid]) => existsSync(`/proc/${pid}/stat`));
  return new Map(
    readable.map(([name, pid]) => {
      const [user, system] = readFileSync(`/proc/${pid}/stat`, 'utf8')
        .replace(/^.*\) /, '')
        .split(' ')
        .slice(11);
      return [name, (Number(user) + Number(system)) * MS_PER_TICK];
    }),
  );
}

/** The processor time that each process used while `work` ran. */
export async function processorTimeOf(
  pids: Record<string, number | undefined>,
  work: () => Promise<unknown>,
): Promise<Map<string, number>> {
  const before = processorTimes(pids);
  await work();
  return new Map([...processorTimes(pids)].map(([name, time]) => [name, time - (before.get(name) ?? 0)]));
}
