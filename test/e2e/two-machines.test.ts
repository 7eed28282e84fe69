import { createHash } from 'node:crypto';
import { copyFile, mkdir, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { openBlobStore } from '../../adapters/blobs';
import { BLOB_ROOT } from '../../contract/blob-keys';
import { startS3 } from '../../scripts/support/s3';
import { logLinesOf, spawnWorker } from '../support/pilcrow-process';
import { lacksPostgres, usePostgres } from '../support/postgres';
import { EXPENSE, form, textFile, useStack } from '../support/stack';

const KEYS = Array.from({ length: 6 }, (_, index) => `FIELD_${index}`);
const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');

describe.skipIf(lacksPostgres())('two workers that share only their configuration', () => {
  const newDatabase = usePostgres();
  let s3;
  afterAll(async () => {
    vi.unstubAllEnvs();
    await s3?.close();
  });
  const stack = useStack(async () => {
    s3 = await startS3();
    vi.stubEnv('AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED', 'true');
    for (const [name, value] of Object.entries(s3.env)) vi.stubEnv(name, value);
    return {
      withWorker: false,
      env: { ...s3.env, PILCROW_BLOBS: s3.location, PILCROW_DATABASE: await newDatabase(), PILCROW_DATA_DIR: '' },
      seed: { masks: [{ name: 'WIDE', fields: KEYS }], objects: [{ path: '¶Shared', mask: 'WIDE' }] },
      forms: [form('setField', { mode: 'UPDATE' }, [{ name: 'key', type: 'Hidden' }, ...KEYS])],
    };
  });

  /** Its configuration is a copy of these files. */
  async function startMachine(name, from, files) {
    const folder = join(stack.folder, name);
    await mkdir(folder);
    for (const file of files) await copyFile(join(from, file), join(folder, file));
    return {
      ...(await spawnWorker(stack, { PILCROW_LOG_LEVEL: 'debug' }, join(folder, 'pilcrow.yml'))),
      config: folder,
    };
  }

  test('both file, lose no field of one folder, and one may stop midway', async () => {
    const first = await startMachine('first', stack.folder, ['pilcrow.yml']);
    await expect(startMachine('keyless', first.config, ['pilcrow.yml'])).rejects.toThrow(/Copy vapid_private_key/);
    const second = await startMachine('second', first.config, ['pilcrow.yml', 'vapid_private_key']);
    const filesOf = (subject) => [textFile('a.txt', `${subject} a`), textFile('b.txt', `${subject} b`)];
    const create = (SUBJECT) => stack.file('newExpense', { ...EXPENSE, SUBJECT }, { attachments: filesOf(SUBJECT) });

    const [{ id: key }] = stack.at('¶Shared');
    const updates = await Promise.all(KEYS.map((name) => stack.file('setField', { key, [name]: name })));
    expect(updates.map(({ status }) => status)).toEqual(KEYS.map(() => 'filed'));
    expect(stack.object(key).attributes).toEqual(Object.fromEntries(KEYS.map((name) => [name, [name]])));

    const gate = stack.sandbox.faults.hold({ method: 'checkinMap', times: 4 });
    const subjects = ['A', 'B', 'C', 'D', 'E', 'F'];
    const filing = Promise.all(subjects.map(create));
    await gate.arrived(2);
    const stopping = first.stop();
    await first.untilPrinted(/DRAINING|STOPPING/);
    await gate.release();
    const firstEnd = await stopping;
    const reports = await filing;
    const secondEnd = await second.stop();

    expect(reports.map(({ status }) => status)).toEqual(subjects.map(() => 'filed'));
    expect(stack.children(stack.at('¶Finance¶Expenses¶2026¶03')[0].id)).toHaveLength(subjects.length);
    for (const [index, { sord }] of reports.entries()) {
      const filed = stack.children(sord.id).flatMap(({ versions }) => versions.map((version) => version.sha256));
      const sent = filesOf(subjects[index]).map(({ content }) => sha256(content));
      expect(filed.sort()).toEqual(sent.sort());
      expect(stack.object(sord.id).workflows).toHaveLength(1);
    }
    for (const end of [firstEnd, secondEnd]) {
      expect(end.code).toBe(0);
      expect(logLinesOf(end)).toContainEqual(expect.objectContaining({ activityType: expect.any(String) }));
    }
    expect([await readdir(first.folder), await readdir(second.folder)]).toEqual([[], []]);

    const blobs = await openBlobStore(s3.location);
    onTestFinished(() => blobs.close());
    expect(await blobs.list(BLOB_ROOT)[Symbol.asyncIterator]().next()).toMatchObject({ done: true });
  });
});
