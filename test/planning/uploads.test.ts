import { describe, expect, it } from 'vitest';
import { haveCutNames } from '../../planning/file-names';
import { attachment, draft, problems } from './build';

const namesOf = async (names, context) =>
  (await draft({}, {}, { attachments: names.map((name) => attachment(name)), ...context })).files.map(
    (file) => file.fileName,
  );

it.each([
  ['Invoice 2026/117.pdf', 'Invoice 2026_117.pdf'],
  ['Minutes 03/09/2026.docx', 'Minutes 03_09_2026.docx'],
  ['in\\out.txt', 'in_out.txt'],
  ['Wait... a/b.txt', 'Wait... a_b.txt'],
  ['Re: 1/2.eml', 'Re: 1_2.eml'],
  ['a.pdf/', 'a.pdf'],
  ['c:/scans/a.pdf', 'a.pdf'],
  ['/home/u/a.pdf', 'a.pdf'],
  ['\\\\server\\share\\a.pdf', 'a.pdf'],
  ['scans/../a.pdf', 'a.pdf'],
  ['./scans/a.pdf', 'a.pdf'],
  ['file:///scans/a.pdf', 'a.pdf'],
])('names %j %j', async (sent, name) => expect(await namesOf([sent])).toEqual([name]));

describe('a run that 0.1.0 planned', () => {
  const sent = ['2026/117.pdf', '117.pdf'];
  const attachments = [attachment('empty', { size: 0 }), ...sent.map((name) => attachment(name))];

  it('keeps its names, since today the second file would get the name of the first', async () => {
    expect(await namesOf(sent)).toEqual(['2026_117.pdf', '117.pdf']);
    expect(await namesOf(sent, { isFromFirstRelease: true })).toEqual(['117.pdf', '117 (2).pdf']);
  });

  it('is known by its steps', () => {
    expect(haveCutNames(attachments, ['117.pdf', '117 (2).pdf'])).toBe(true);
    expect(haveCutNames(attachments, ['2026_117.pdf', '117.pdf'])).toBe(false);
    expect(haveCutNames(attachments, [])).toBe(false);
  });
});

describe('acceptedFileTypes', () => {
  const send = (run, type, name) =>
    run({ fields: [{ name: 'f', type: 'file', acceptedFileTypes: [type] }] }, {}, { attachments: [attachment(name)] });

  it.each([
    ['text/xml', 'a.xml'],
    ['image/jpg', 'a.jpg'],
    ['image/jpg', 'a.JPEG'],
    ['image/jpeg', 'a.jfif'],
    ['image/pjpeg', 'a.jpg'],
    ['image/x-png', 'a.png'],
    ['image/tif', 'a.tiff'],
    ['application/x-pdf', 'a.pdf'],
    ['application/x-zip-compressed', 'a.zip'],
    ['application/x-gzip', 'a.tar.gz'],
    ['application/x-msexcel', 'a.xls'],
    ['application/csv', 'a.csv'],
    ['text/csv; charset=utf-8', 'a.csv'],
    ['text/vcard', 'a.vcf'],
    ['text/x-markdown', 'a.md'],
    ['audio/mp3', 'a.mp3'],
    ['audio/x-wav', 'a.wav'],
    ['text/*', 'a.xml'],
  ])('%s takes %s', async (type, name) => expect((await send(draft, type, name)).files).toHaveLength(1));

  it.each([
    ['image/jpg', 'a.png'],
    ['text/xml', 'a.svg'],
    ['audio/mpeg', 'a.mpeg'],
    ['application/msword', 'a.docx'],
    ['application/x-bin', 'a.unknown'],
    ['application/x-made-up', 'a'],
    ['image/*', 'a.exe'],
  ])('%s refuses %s', async (type, name) => {
    expect(await send(problems, type, name)).toEqual([`file-type-not-accepted ${name}`]);
  });
});

describe('a field of an unknown type', () => {
  const upload = { name: 'scan', hasUnknownType: true, required: true, acceptedFileTypes: ['.pdf'] };
  const form = { fields: [upload, 'note'], folderName: '{{join scan "+"}}' };
  const named = (name, field = 'scan') => ({ attachments: [attachment(name, { field })] });

  it('takes the files that name it, by its rules', async () => {
    expect(await draft(form, {}, named('a.pdf'))).toMatchObject({
      name: 'a.pdf',
      attributes: [],
      files: [{ name: 'a' }],
    });
    expect(await problems(form, {}, named('a.exe'))).toEqual(['file-type-not-accepted a.exe']);
  });

  it('is text without them, and takes no other file', async () => {
    const drafted = await draft(form, { scan: 'x' }, { attachments: [attachment('a.exe')] });
    expect(drafted).toMatchObject({ attributes: [{ key: 'scan', values: ['x'] }], files: [{ name: 'a' }] });
    expect(await problems(form, {}, named('a.pdf', 'note'))).toEqual(['file-field-unknown a.pdf', 'required scan']);
  });
});
