import { describe, expect, test } from 'vitest';
import { formatOptionsFor } from '../../../activities/submission/format-options';
import { readMask } from '../../../adapters/elo';
import { changeMask, planMaskChange } from '../../../adapters/elo/mask-change';
import { openArchive } from './lines-archive';

describe.each([{}, { maskChangeMatchesKeys: true, keepsOmittedLines: true, roundsSurplusDecimals: false }])(
  'a change of mask, with %j',
  (oddities) => {
    async function change(from, values, to, more) {
      const masks = [
        { name: 'FROM', fields: from },
        { name: 'TO', fields: to, ...more },
      ];
      const archive = await openArchive({ masks, oddities });
      const { ix } = archive;
      const { sord, mask } = await archive.read(archive.add('FROM', values));
      const next = await readMask(ix, 'TO');
      const planned = await planMaskChange(ix, sord, mask, next, formatOptionsFor(ix, 'UTC'));
      await changeMask(ix, sord, next, planned);
      const warnings = planned.warnings.map(({ message }) => message);
      return { stored: archive.stored(sord.id).attributes, dropped: planned.dropped, warnings };
    }

    test('converts the values by key, and gives only a new line its default', async () => {
      const from = ['DAY', { key: 'SUM', type: 'numberF2', max: 9 }, { key: 'SINCE', type: 'isoDate' }, 'EMPTY', 'N'];
      const to = [
        { key: 'NEW', default: 'open' },
        'SINCE',
        { key: 'EMPTY', default: 'unwanted' },
        'sum',
        { key: 'DAY', type: 'isoDate' },
        { key: 'N', type: 'numberF2' },
      ];
      expect(await change(from, { DAY: '9.3.2026', SUM: '12.5', SINCE: '20200101', N: '3,5' }, to)).toEqual({
        stored: { NEW: ['open'], SINCE: ['20200101'], sum: ['12.50'], DAY: ['20260309'], N: ['3.50'] },
        dropped: {},
        warnings: [],
      });
    });

    test('names each value that does not fit, and rounds none', async () => {
      const values = { DAY: 'soon', N: '1.23456', MANY: ['a', 'b'], GONE: 'x' };
      const to = [{ key: 'DAY', type: 'isoDate' }, { key: 'N', type: 'numberF2' }, 'MANY'];
      expect(await change(Object.keys(values), values, to, { table: true })).toEqual({
        stored: { MANY: ['a'] },
        dropped: { DAY: ['soon'], N: ['1.23456'], MANY: ['b'], GONE: ['x'] },
        warnings: ['"soon"', '"1.23456"', '"b"'].map((value) => expect.stringContaining(value)),
      });
    });

    test('moves the lines from 60 up by key too', async () => {
      const line = (key, id) => ({ key, id });
      const from = [line('A', 60), line('B', 61), line('C', 62)];
      const { stored, dropped } = await change(from, { A: 'a', B: 'b', C: 'c' }, ['A', line('D', 61), line('B', 70)]);
      expect([stored, dropped]).toEqual([{ A: ['a'], B: ['b'] }, { C: ['c'] }]);
    });

    test('keeps both values of a key on two lines', async () => {
      const { stored } = await change(['K', { key: 'K', id: 9 }], { K: 'a', 'K#9': 'b' }, ['K']);
      expect(stored).toEqual({ K: ['a', 'b'] });
    });

    test.each([
      [{ access: { svc: 'W' } }, {}, 'line-not-readable'],
      [{}, { access: { svc: 'R' } }, 'line-not-writable'],
    ])('blocks between %j and %j', async (from, to, code) => {
      await expect(change([{ key: 'A', ...from }], { A: 'a' }, [{ key: 'A', ...to }])).rejects.toMatchObject({ code });
    });
  },
);
