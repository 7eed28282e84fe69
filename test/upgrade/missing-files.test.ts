import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { keysIn } from '../support/files';
import { denyMap, expectFiledOnce, newCase } from './cases';
import { UPGRADES, useInstallation } from './installation';

describe.each(UPGRADES.filter(({ version, isEncrypted }) => version === '0.1.0' && isEncrypted))(
  '$title',
  (upgrade) => {
    const site = useInstallation(upgrade);

    test('a submission that was filed without its missing file is completed by submitting it again', async () => {
      const blobs = join(site.env.PILCROW_DATA_DIR, 'blobs');
      const submission = newCase('lost-file', ['a', 'b']);
      const fault = denyMap(site, submission.id);
      await site.old.file(submission);
      await rm(
        join(
          blobs,
          (await keysIn(blobs)).find((key) => key.endsWith('-1')),
        ),
      );
      fault.remove();
      const ended = await site.old.client.retry(submission.id);
      expect(ended).toMatchObject({ status: 'filed-with-warnings', warnings: [{ code: 'blob-missing' }] });

      await site.upgrade();
      expectFiledOnce(site, await site.today.file(submission), { files: ['a', 'b'] });
      expect(await keysIn(blobs)).toEqual([]);
    });
  },
);
