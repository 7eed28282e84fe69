// Long computations share their thread with heartbeats and with other submissions, so they run in slices.
import { setImmediate as nextTurn } from 'node:timers/promises';
import pLimit from 'p-limit';

const SLICE_MS = 10;

const oneAtATime = pLimit(1);
let sliceEndsAt = 0;

export function isSliceOver(): boolean {
  return performance.now() >= sliceEndsAt;
}

/** Each turn of the event loop lets one waiter go on, so a turn stays short however many are waiting. */
export function nextSlice(): Promise<void> {
  return oneAtATime(async () => {
    await nextTurn();
    sliceEndsAt = performance.now() + SLICE_MS;
  });
}

export async function mapInSlices<Item, Result>(
  items: readonly Item[],
  map: (item: Item) => Result,
): Promise<Result[]> {
  const results: Result[] = [];
  for (const item of items) {
    if (isSliceOver()) await nextSlice();
    results.push(map(item));
  }
  return results;
}
