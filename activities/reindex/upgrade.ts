// 0.1.0 made no entry for an object on which a processor failed. Such entries appear in a source's next reading,
// although nothing has happened to their objects.
import { mayHaveChangedSince } from '../../adapters/elo';
import type { EntrySnapshot, Store } from '../../adapters/store';
import type { IndexedSord } from './source-reader';

const settingOf = (source: string): string => `entries-complete/${source}`;

export function markUpgraded({ settings }: Store, source: string): Promise<void> {
  return settings.set(settingOf(source), true);
}

/** The GUIDs of the new entries that 0.1.0 had left out. Empty once this version has read the source. */
export async function leftOutEarlier(
  { entries, settings }: Store,
  source: string,
  snapshots: (EntrySnapshot & { sord?: IndexedSord })[],
): Promise<Set<string>> {
  const completedAt = await entries.completedAt(source);
  if (completedAt === undefined || (await settings.all())[settingOf(source)]) return new Set();
  const old = snapshots
    .filter(({ entry, sord }) => entry?.failed || (sord && !mayHaveChangedSince(sord, completedAt)))
    .map(({ guid }) => guid);
  const known = new Set(await entries.known(source, old));
  return new Set(old.filter((guid) => !known.has(guid)));
}
