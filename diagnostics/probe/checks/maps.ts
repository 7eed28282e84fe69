import { type Ix, readMap, type Sord, writeMap } from '../../../adapters/elo';
import type { Check } from '../check';
import { describeChange } from '../errors';
import { NO_REMEDY, verify } from '../outcomes';

/** ELO's standard map, which every archive has. */
const DOMAIN = 'objekte';

export const MAP_RIGHT = 'the permission W on the folder of --in';

export function putMap(ix: Ix, { id }: Sord, type: 'string' | 'blob', values: Record<string, string>): Promise<void> {
  const entries = Object.entries(values).map(([key, value]) => ({ key, value }));
  return writeMap(ix, Number(id), { domain: DOMAIN, type, entries });
}

export async function verifyMap(
  ix: Ix,
  { id }: Sord,
  expected: Record<string, string>,
  subject: string,
): Promise<void> {
  const stored = await readMap(ix, Number(id), DOMAIN, (key) => key in expected);
  for (const [key, value] of Object.entries(expected)) {
    verify(stored.get(key) === value, `${subject} ${describeChange(value, stored.get(key))}.`);
  }
}

export const maps: Check = {
  id: 'maps',
  right: MAP_RIGHT,
  remedy: `${NO_REMEDY} Look for a script in ELO that acts on maps, and use no map fields until this holds.`,
  async run({ ix, scratch }) {
    const folder = await scratch.folder('maps');
    await putMap(ix, folder, 'string', { PROBE_KEPT: 'Größe', PROBE_CHANGED: 'old' });
    const second = { PROBE_CHANGED: 'new', PROBE_ADDED: '5 €' };
    await putMap(ix, folder, 'string', second);
    await verifyMap(ix, folder, second, 'A value of the second write');
    await verifyMap(ix, folder, { PROBE_KEPT: 'Größe' }, 'A value that the second write left out');
    return 'A second write to a map changed one key, added one and kept the other.';
  },
};

export const blobs: Check = {
  id: 'blobs',
  right: MAP_RIGHT,
  remedy: 'Let any proxy pass GET requests to rest/getstream, and point url at one Indexserver. Or use no blob maps.',
  async run({ ix, scratch }) {
    const folder = await scratch.folder('blobs');
    const text = `${'Größe: 5 €\r\n'.repeat(500)}end`;
    await putMap(ix, folder, 'blob', { PROBE_BLOB: text });
    await verifyMap(ix, folder, { PROBE_BLOB: text }, 'The blob');
    return `A blob of ${Buffer.byteLength(text)} bytes, with umlauts and line breaks, came back whole.`;
  },
};
