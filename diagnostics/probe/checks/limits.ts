import { fileNameOf } from '../../../adapters/elo/probing';
import type { Check } from '../check';
import { describeChange } from '../errors';
import { given, NO_REMEDY, verify } from '../outcomes';
import { MAP_RIGHT, putMap, verifyMap } from './maps';

const remedy = `${NO_REMEDY} ELO takes less than Pilcrow allows, so limit the length of the forms' fields.`;

/** The umlauts show a limit that counts bytes instead of characters. */
function textOf(length: number): string {
  return ''.padEnd(length, 'Größe0123456789');
}

export const nameLimit: Check = {
  id: 'name-limit',
  remedy,
  async run({ ix, scratch }) {
    const name = textOf((await ix.constants()).limits.name);
    const folder = await scratch.create(name);
    verify(folder.name === name, `A name at the limit ${describeChange(name, folder.name)}.`);
    return `A name of ${name.length} characters, with umlauts, came back whole.`;
  },
};

/** ELO keeps a file name as an index value, and every archive has that line. */
export const valueLimit: Check = {
  id: 'value-limit',
  remedy,
  async run({ ix, scratch }) {
    const bytes = Buffer.from('probe');
    await given('an upload', scratch.create('short-value', { file: { name: 'probe.bin', bytes } }));
    const name = `${textOf((await ix.constants()).limits.attribute - '.bin'.length)}.bin`;
    const stored = fileNameOf(await scratch.create('long-value', { file: { name, bytes } }));
    verify(stored === name, `An index value at the limit ${describeChange(name, stored)}.`);
    return `An index value of ${name.length} characters, a file name with umlauts, came back whole.`;
  },
};

export const mapLimit: Check = {
  id: 'map-limit',
  right: MAP_RIGHT,
  remedy,
  async run({ ix, scratch }) {
    const { mapKey, mapValue } = (await ix.constants()).limits;
    const folder = await scratch.folder('map-limit');
    await given('a map', putMap(ix, folder, 'string', { PROBE: 'short' }));
    const values = { [''.padEnd(mapKey, 'PROBE_')]: textOf(mapValue) };
    await putMap(ix, folder, 'string', values);
    await verifyMap(ix, folder, values, 'A map value at the limit');
    return `A map key of ${mapKey} characters and a value of ${mapValue}, with umlauts, came back whole.`;
  },
};
