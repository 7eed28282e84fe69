import { truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { encode } from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { readCorrection, readSubmissionFiles } from '../../cli/input-files';
import { temporaryFolder } from '../config/support';
import { runCli } from '../support/cli';

function save(content) {
  const file = join(temporaryFolder(), 'input.json');
  writeFileSync(file, content);
  return file;
}

function fortyMegabytes() {
  const file = save('{"A": [0');
  truncateSync(file, 40_000_000);
  return file;
}

const aliases = Array.from({ length: 5_000 }, (_, at) => `a${at + 1}: &a${at + 1} [*a${at}, *a${at}]\n`).join('');

describe.each([
  ['--data', async (data) => (await readSubmissionFiles({ data })).fields],
  ['--user', async (user) => (await readSubmissionFiles({ data: save('{}'), user })).user],
  ['retry --data', (data) => readCorrection({ data })],
])('%s', (_, read) => {
  test('refuses a file that is too large before it parses it', async () => {
    const tooLarge = (size) => ({
      code: 'submission-too-large',
      message: expect.stringContaining(`input.json has ${size}`),
    });
    await expect(read(fortyMegabytes())).rejects.toMatchObject(tooLarge('40000000 bytes'));
    // Neither is complete, so a parser would have reported its syntax.
    await expect(read(save(`{"A": [${'0,'.repeat(800_000)}`))).rejects.toMatchObject(tooLarge('too many bytes'));
    await expect(read(save(`{"A": "${' '.repeat(1_600_000)}`))).rejects.toMatchObject(tooLarge('too many bytes'));
  });

  test.each([`a0: &a0 x\n${aliases}`, '# An order\n\n---\nA: 1', '- A: 1'])('says that YAML is not JSON', (text) =>
    expect(read(save(text))).rejects.toThrow('input.json looks like YAML'),
  );

  test.each([
    ['shift_jis', '表示'],
    ['shift_jis', 'ソフト'],
    ['shift_jis', '山田太郎'],
    ['euc-jp', '東京都の請求書'],
    ['big5', '許功蓋'],
  ])('names the encoding as the cause for %s with %s', (encoding, name) =>
    expect(read(save(encode(JSON.stringify({ name }), encoding)))).rejects.toThrow(/(Shift-JIS|encoding).*UTF-8/),
  );
});

test('a file that only its layout makes large is read', async () => {
  const text = `{"A":${' '.repeat(1_000_000)}"${'\\u00e4\\"'.repeat(200_000)}"}`;
  const { fields } = await readSubmissionFiles({ data: save(encode(text, 'utf-16')) });
  expect(fields.A === 'ä"'.repeat(200_000)).toBe(true);
});

test('submit reports a file that is too large as a rejection', async () => {
  const { code, stdout } = await runCli(['submit', 'order', '--data', fortyMegabytes(), '--json'], {
    env: { TEMPORAL_ADDRESS: 'invalid address' },
  });
  expect([code, JSON.parse(stdout)]).toMatchObject([
    1,
    { status: 'rejected', errors: [{ code: 'submission-too-large' }] },
  ]);
});
