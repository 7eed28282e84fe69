// 0.1.0 ignored max, and cut a file's name at its last slash.
// Today the second file below would get the name that the first had then.
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { keysIn } from '../support/files';
import { runSql } from '../support/receipts';
import { deny, denyMap, expectFiles, newCase, objectsIn, textFile, textOf } from './cases';
import { UPGRADES, useInstallation } from './installation';

const FILES = ['2026/117', '117'];
const sha256Of = (name) => createHash('sha256').update(textOf(name)).digest('hex');

describe.each(UPGRADES.filter(({ version, isEncrypted }) => version === '0.1.0' && !isEncrypted))(
  '$title',
  (upgrade) => {
    const site = useInstallation(upgrade);
    const documentsIn = (place) =>
      objectsIn(site, place)
        .filter(({ kind }) => kind === 'document')
        .map(({ name, versions }) => [name, versions.map(({ sha256 }) => sha256)]);

    test('half done uploads keep their names, also without receipts, and a value over max is corrected', async () => {
      const places = ['kept', 'forgotten'];
      const fault = deny(site, 'checkinDocEnd', ({ body }) => body.sord.name === '117 (2)');
      for (const place of places) {
        expect(await site.old.file(newCase(place, FILES))).toMatchObject({ status: 'filed-with-warnings' });
        expect(documentsIn(place)).toEqual([['117', [sha256Of('2026/117')]]]);
      }
      fault.remove();
      const mapFault = denyMap(site, 'bounded');
      const bounded = { id: 'bounded', form: 'bounded', fields: { place: 'bounded', SUBJECT: 500 } };
      expect(await site.old.file({ ...bounded, attachments: [textFile('a')] })).toMatchObject({ status: 'blocked' });
      mapFault.remove();
      await site.upgrade();
      await runSql(
        { folder: site.env.PILCROW_DATA_DIR },
        'delete from receipts where workflow_id = ?',
        'submission/forgotten',
      );

      for (const place of places) {
        const { status, steps } = await site.today.client.retry(place);
        const uploads = steps.filter(({ step }) => step === 'uploadAttachment').map(({ subject }) => subject);
        expect([status, uploads]).toEqual(['filed', ['117.txt', '117 (2).txt']]);
        expect(documentsIn(place)).toEqual([
          ['117', [sha256Of('2026/117')]],
          ['117 (2)', [sha256Of('117')]],
        ]);
      }

      expect(await site.today.client.retry('bounded')).toMatchObject({
        status: 'blocked',
        errors: [{ code: 'no-longer-valid', message: expect.stringContaining('at most 10') }],
      });
      const { status, sord, warnings } = await site.today.client.retry('bounded', { fields: { SUBJECT: 5 } });
      expect([status, warnings]).toEqual(['filed', []]);
      expect(objectsIn(site, 'bounded')).toMatchObject([{ attributes: { SUBJECT: ['5'] } }, { name: 'a' }]);
      expectFiles(site, sord.id, ['a']);
      expect(await keysIn(join(site.env.PILCROW_DATA_DIR, 'blobs'))).toEqual([]);
    });

    test('a new submission has the whole names, and keeps them in a retry', async () => {
      const fault = deny(site, 'checkinDocEnd', ({ body }) => body.sord.name === '117');
      expect(await site.today.file(newCase('new', FILES))).toMatchObject({ status: 'filed-with-warnings' });
      fault.remove();
      expect(await site.today.client.retry('new')).toMatchObject({ status: 'filed' });
      expect(documentsIn('new')).toEqual([
        ['2026_117', [sha256Of('2026/117')]],
        ['117', [sha256Of('117')]],
      ]);
    });
  },
);
