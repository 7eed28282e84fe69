import { isDeepStrictEqual } from 'node:util';
import type { Archive } from './archive';
import { lineNamed, valuesOf, withValues } from './lines';
import type { Sord } from './records';

/** Saves an object with the values that it inherits, whatever it was given, and hands its own down. */
export function saveWithInheritance(archive: Archive, sord: Sord): Sord {
  const saved = archive.save(withInherited(archive, sord));
  if (!archive.masks.of(saved).lines.some((line) => line.inherit || line.inheritFromParent)) return saved;
  for (const below of archive.tree.subtree(saved).slice(1)) {
    const corrected = withInherited(archive, below);
    if (corrected !== below) archive.save(corrected);
  }
  return saved;
}

function withInherited(archive: Archive, sord: Sord): Sord {
  let result = sord;
  for (const line of archive.masks.of(sord).lines) {
    const values = line.inheritFromParent ? handedDown(archive, sord.parentId, line.key) : undefined;
    if (values && !isDeepStrictEqual(values, valuesOf(sord, line.slot))) result = withValues(result, line, values);
  }
  return result;
}

/** The values of the nearest folder above whose line has `inherit`, if every folder in between passes them on. */
function handedDown(archive: Archive, parentId: number, key: string): string[] | undefined {
  for (const folder of archive.tree.ancestry(parentId).reverse()) {
    const line = lineNamed(archive.masks.of(folder), key);
    if (line?.inherit) return valuesOf(folder, line.slot);
    if (!line?.inheritFromParent) break;
  }
  return undefined;
}
