import { isDeepStrictEqual } from 'node:util';
import type { CheckedSeed } from '../seed';
import type { CheckedObject } from '../seed/objects';
import type { Archive } from './archive';
import { loadDefinitions } from './definitions';
import { addObjects } from './populate';

/** Paths of the seed's objects. */
export interface Reseeded {
  added: string[];
  /** Their entries are new or changed, but an object is never overwritten or created twice. */
  ignored: string[];
}

/** Returns a function that puts another seed in force, wholly or not at all. It changes no stored object. */
export function createReseeder(archive: Archive, first: CheckedSeed): (seed: CheckedSeed) => Reseeded {
  let inForce = first;
  // An object that a submission has since moved or renamed must not appear again at its old path.
  const seeded = new Set(first.objects.map(({ path }) => path.toLowerCase()));
  const isNew = ({ path }: CheckedObject): boolean => !seeded.has(path.toLowerCase()) && !archive.tree.atPath(path);

  return (seed) => {
    const added = seed.objects.filter(isNew);
    const ignored = seed.objects.filter(
      (object) => !isNew(object) && !inForce.objects.some((earlier) => isDeepStrictEqual(earlier, object)),
    );
    try {
      archive.store.transaction(() => {
        loadDefinitions(archive, seed);
        addObjects(archive, added);
      });
    } catch (error) {
      // The transaction undoes what is stored, but not the definitions that live in memory.
      archive.store.transaction(() => loadDefinitions(archive, inForce));
      throw error;
    }
    inForce = seed;
    for (const { path } of seed.objects) seeded.add(path.toLowerCase());
    return { added: added.map(({ path }) => path), ignored: ignored.map(({ path }) => path) };
  };
}
