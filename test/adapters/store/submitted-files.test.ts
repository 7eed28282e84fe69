import { expect, test } from 'vitest';
import { onBothDatabases, openForTest } from './databases';

const file = (key, state, rest) => ({
  submissionKey: 'submission',
  position: 0,
  key,
  history: { namespace: 'default', workflowId: 'submission/a' },
  state,
  details: { form: 'form', name: 'a\0 \ud800 🧾', size: 2 ** 31, sha256: 'abc' },
  recordedAt: 1_797_000_000_001,
  ...rest,
});

onBothDatabases((newDatabase) => {
  const open = async () => (await openForTest(await newDatabase())).submittedFiles;

  test('a record is replaced only in the states that are named', async () => {
    const files = await open();
    await files.record([file('a', 'filed'), file('b', 'given-up')], []);
    await files.record([file('b', 'filed')], []);
    expect(await files.ofBlob('b')).toEqual([file('b', 'given-up')]);
    await files.record([file('a', 'waiting'), file('b', 'waiting')], ['given-up']);
    expect([...(await files.ofBlob('a')), ...(await files.ofBlob('b'))]).toEqual([
      file('a', 'filed'),
      file('b', 'waiting'),
    ]);
  });

  test('filing an attachment marks its copies, and no other use of its blob', async () => {
    const files = await open();
    await files.record([file('a', 'waiting'), file('copy', 'given-up'), file('a', 'waiting', { position: 1 })], []);
    await files.markFiled('submission', 0);
    expect((await files.ofSubmission('submission')).map(({ state }) => state)).toEqual(['filed', 'filed', 'waiting']);
    expect([await files.blobKeys('default'), await files.blobKeys('other')]).toEqual([['a', 'copy'], []]);
  });

  test('a record that was written again is not forgotten', async () => {
    const files = await open();
    const read = [file('a', 'given-up'), file('b', 'given-up')];
    await files.record(read, []);
    await files.record([file('b', 'waiting', { recordedAt: Date.now() })], ['given-up']);
    await files.forget(read);
    expect(await files.blobKeys('default')).toEqual(['b']);
  });
});
