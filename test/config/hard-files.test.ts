import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { ON_SUBMIT, saved } from './spring/support';
import { CONNECTION, failureOf, load, withForm } from './support';

const times = (count, text) => Array(count).fill(text).join(',');
const many = (count) => Array.from({ length: count }, (_, at) => `k${at}: 1`).join(',');

test.each([
  ['a long text', `a: &a ${'x'.repeat(50_000)}\nsharedStore: { b: [${times(16_000, '*a')}] }`],
  ['a long key', `a: &a { ${'x'.repeat(50_000)}: 1 }\nforms: [${times(16_000, '*a')}]`],
  ['a large mapping', `a: &a { ${many(5000)} }\nsharedStore: { b: [${times(5000, '{<<: *a}')}] }`],
])('100 kB of aliases of %s are refused', async (_, text) => {
  expect((await failureOf(load(text))).message).toMatch(
    /^pilcrow\.yml:2: Aliases stand for over \d+ \w+\. Use fewer\.$/,
  );
});

test('an expression is compiled once, however many aliases it has', async () => {
  const form = `{ id: a, onSubmit: { ${ON_SUBMIT}, fieldProcessor: [${times(200, '*a')}] } }`;
  const config = await load(`${CONNECTION}a: &a { field: A, value: '{{now}}' }\nforms: [${form}]`);
  const templates = config.forms.get('a').onSubmit.fieldProcessors.map(({ value }) => value);
  expect([templates.length, new Set(templates).size]).toEqual([200, 1]);
});

test.each(['申請', '表', 'ソフト', '予算表 2026', '山田'])(
  '%s in Shift-JIS is refused, and the encoding named',
  async (word) => {
    const errors = await saved({ 'a.yml': iconv.encode(withForm(`folderName: "${word}"`), 'shift_jis') }).errors();
    expect(errors).toEqual([expect.stringMatching(/^a\.yml:15: .*Shift-JIS.*Save the file as UTF-8/)]);
  },
);

test('so is Big5, whose characters can end in a backslash too', async () => {
  const errors = await saved({ 'a.yml': iconv.encode(withForm('folderName: "許功蓋"'), 'big5') }).errors();
  expect(errors).toEqual([expect.stringMatching(/^a\.yml:15: .*Save the file as UTF-8/)]);
});

test.each(['{{A}}–{{B}}', 'Œuvre', 'l’école', 'a “b”c', 'élément'])(
  '%s in Windows-1252 is not taken for Japanese',
  async (name) => {
    const config = await saved({ 'a.yml': iconv.encode(withForm(`folderName: "${name}"`), 'windows-1252') }).load();
    expect(config.forms.get('order').onSubmit.folderName.source).toBe(name);
  },
);
