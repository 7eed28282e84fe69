import fc from 'fast-check';
import { expect, it } from 'vitest';
import { DEFAULT_ELO_LIMITS, shortenDocumentNames } from '../../planning';
import { attachment, draft, problems, summarise } from './build';

const form = { fields: [{ name: 'files', type: 'file' }] };
const filesOf = async (names) => (await draft(form, {}, { attachments: names.map((name) => attachment(name)) })).files;

it.each([
  ['U\u0308bergabe März €.pdf', 'Übergabe März €.pdf', 'Übergabe März €', 'pdf', 'application/pdf'],
  ['a.tar.gz', 'a.tar.gz', 'a.tar', 'gz', 'application/gzip'],
  ['README', 'README', 'README', '', 'application/octet-stream'],
  ['C:\\fakepath\\x.PDF', 'x.PDF', 'x', 'PDF', 'application/pdf'],
  ['../x.pdf', 'x.pdf', 'x', 'pdf', 'application/pdf'],
  ['say "hi"\r\nnow¶2.txt', 'say "hi" now 2.txt', 'say "hi" now 2', 'txt', 'text/plain'],
  ['.profile', '.profile', '.profile', '', 'application/octet-stream'],
  ['Plan v1.2 final', 'Plan v1.2 final', 'Plan v1.2 final', '', 'application/octet-stream'],
  ['..', 'attachment', 'attachment', '', 'application/octet-stream'],
])('names the file %j', async (sent, fileName, name, extension, contentType) => {
  expect(await filesOf([sent])).toMatchObject([{ fileName, name, extension, contentType }]);
});

it('numbers files of the same name', async () => {
  const files = await filesOf(['x.pdf', 'X.pdf', '/b/x.pdf', 'x.png', 'a.tar.gz', 'a.tar.gz']);
  expect(files.map(({ fileName }) => fileName)).toEqual([
    'x.pdf',
    'X (2).pdf',
    'x (3).pdf',
    'x.png',
    'a.tar.gz',
    'a (2).tar.gz',
  ]);
});

it('shortens long names, keeping them apart', async () => {
  const long = 'x'.repeat(196);
  const files = shortenDocumentNames(await filesOf([`${long}.pdf`, `${long}y.pdf`]), DEFAULT_ELO_LIMITS);
  expect(files).toMatchObject([
    { name: 'x'.repeat(128), fileName: `${long}.pdf` },
    { name: `${'x'.repeat(124)} (2)`, fileName: `${long}y.pdf` },
  ]);
});

it('fits any names: unique, within the limits, with whole characters and their extension', async () => {
  const name = fc.string({
    unit: fc.constantFrom('a', '😀', '👩‍👩‍👧', '.', ' ', '.tar', '.pdf', ' (2)', '/'),
    maxLength: 12,
  });
  await fc.assert(
    fc.asyncProperty(fc.array(name, { maxLength: 8 }), async (names) => {
      const files = shortenDocumentNames(await filesOf([...names, ...names]), { name: 14, attribute: 24 });
      expect(new Set(files.map(({ fileName }) => fileName)).size).toBe(names.length * 2);
      for (const file of files) {
        expect(file.name).toMatch(/^.{1,14}$/);
        expect(file.fileName).toMatch(/^.{1,24}$/);
        expect(file.fileName.endsWith(file.extension)).toBe(true);
        expect(file.name + file.fileName).not.toMatch(/\p{Cs}/u);
      }
    }),
    { seed: 182 },
  );
});

it('warns of an empty file, and keeps the positions of the others', async () => {
  const attachments = [attachment('a.txt', { size: 0 }), attachment('b.txt')];
  const drafted = await draft({ ...form, folderName: '{{join files ","}}' }, { files: 'text' }, { attachments });
  expect(drafted).toMatchObject({ name: 'b.txt', attributes: [], files: [{ position: 1, fileName: 'b.txt' }] });
  expect(summarise(drafted.warnings)).toEqual(['empty-file a.txt', 'file-field-value files']);
});

it.each(['', '/a/b', '../a', 'a/../../b', 'a\\b', 'a\0', 'C:a', 'a//b'])('refuses the blob key %j', async (key) => {
  expect(await problems(form, {}, { attachments: [attachment('a.txt', { key })] })).toEqual(['blob-key-invalid a.txt']);
});

it("applies each File field's own rules", async () => {
  const fields = [
    { name: 'scans', type: 'file', maxCount: 2, maxSize: 10, acceptedFileTypes: ['.pdf', 'image/*', 'text/csv'] },
    { name: 'proof', type: 'file', required: true },
  ];
  const good = [attachment('a.PDF'), attachment('b.png'), attachment('c.exe', { field: 'proof', size: 1000 })];
  expect((await draft({ fields }, {}, { attachments: good })).files).toHaveLength(3);

  const bad = [
    attachment('a.csv', { size: 11 }),
    attachment('b.exe'),
    attachment('c.pdf'),
    attachment('d', { field: 'x', size: 1001 }),
  ];
  expect(await problems({ fields }, {}, { attachments: bad })).toEqual([
    'file-too-large a.csv',
    'file-type-not-accepted b.exe',
    'file-field-unknown d',
    'file-too-large d',
    'too-many-files scans',
    'required proof',
  ]);
});

it('refuses attachments in DELETE', async () => {
  expect(await problems({ ...form, mode: 'DELETE' }, {}, { attachments: [attachment('a')] })).toEqual([
    'attachments-not-allowed',
  ]);
});
