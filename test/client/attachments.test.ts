import { openAsBlob, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { openAttachments } from '../../client/open-attachments';
import { temporaryFolder } from '../config/support';

const bytes = (content) => new TextEncoder().encode(content);
const named = (content) => ({ name: 'a.txt', content });

async function read(attachments) {
  const files = await openAttachments(attachments);
  return Promise.all(files.map(async ({ name, field, chunks }) => ({ name, field, text: await text(chunks) })));
}

test.each([
  ['a File', new File(['ab', 'c'], 'a.txt')],
  ['a File as content', { content: new File(['abc'], 'a.txt') }],
  ['a renamed File', named(new File(['abc'], 'b.txt'))],
  ['a Blob', named(new Blob(['abc']))],
  ["a library's File, whose path is not ours", { name: 'a.txt', path: '/none', size: 3, stream: () => [bytes('abc')] }],
  ['an ArrayBuffer', named(bytes('abc').buffer)],
  ['a view of part of a buffer', named(new DataView(bytes('xabcx').buffer, 1, 3))],
  ['a web stream', named(new Blob(['abc']).stream())],
  ['a list of chunks', named([bytes('a'), bytes('bc').buffer])],
  ['content beside an undefined path', { ...named(bytes('abc')), path: undefined, field: null }],
])('takes %s', async (_, attachment) => {
  expect(await read([attachment])).toEqual([{ name: 'a.txt', text: 'abc' }]);
});

test('streams a Blob, and reads nothing of it beforehand', async () => {
  const path = join(temporaryFolder(), 'a.txt');
  writeFileSync(path, Buffer.alloc(2 ** 20));
  const blob = Object.assign(await openAsBlob(path), { arrayBuffer: undefined, bytes: undefined });
  const [{ size, chunks }, byUrl] = await openAttachments([named(blob), { path: pathToFileURL(path), field: 'F' }]);
  const lengths = (await Readable.from(chunks).toArray()).map(({ length }) => length);
  expect([size, lengths.reduce((a, b) => a + b)]).toEqual([2 ** 20, 2 ** 20]);
  expect(Math.max(...lengths)).toBeLessThan(size);
  expect(byUrl).toMatchObject({ name: 'a.txt', field: 'F', size });
});

test("a browser's empty file input is no file, but an empty file with a name is one", async () => {
  const part = 'Content-Disposition: form-data; name="F"; filename=""\r\nContent-Type: application/octet-stream';
  const headers = { 'content-type': 'multipart/form-data; boundary=b' };
  const sent = (await new Response(`--b\r\n${part}\r\n\r\n\r\n--b--\r\n`, { headers }).formData()).get('F');
  const path = join(temporaryFolder(), 'upload-1');
  writeFileSync(path, '');
  const nothing = [
    sent,
    '',
    new File([], ''),
    { content: new File([], ''), name: 'receipt.pdf', field: 'F' },
    { name: '', content: new ArrayBuffer(0) },
    { name: undefined, content: Readable.from([]) },
    { name: '', path },
  ];
  expect(await read([...nothing, new File([], 'empty.txt')])).toEqual([{ name: 'empty.txt', text: '' }]);
  expect(await read(null)).toEqual([]);
});

const locked = new Blob(['a']).stream();
locked.getReader();
const detached = new ArrayBuffer(1);
structuredClone(detached, { transfer: [detached] });
const twice = Readable.from([bytes('a')]);

test.each([
  ['no list', named(bytes('a')), '"attachments" must be a list'],
  ['null in the list', ['', null], '"attachments[1]" must be a File'],
  ['a bare path', ['a.txt'], '"attachments[0]" must be a File'],
  ['a misspelt member', [{ name: 'a', data: bytes('a') }], '"attachments[0]" must be a File'],
  ['a Blob without a name', [new Blob(['a'])], '"attachments[0].name"'],
  ['a stream without a name', [{ content: Readable.from([bytes('a')]) }], '"attachments[0].name"'],
  ['a name that is no text', [{ name: 5n, content: bytes('a') }], '"attachments[0].name"'],
  ['a field that is no text', [{ ...named(bytes('a')), field: 5n }], '"attachments[0].field"'],
  ['a path that is no text', [{ path: 5 }], '"attachments[0].path"'],
  ['text', [named('abc')], '"attachments[0].content" must be bytes, not text'],
  ['a Promise', [named(Promise.resolve(bytes('a')))], '"attachments[0].content" must be bytes'],
  ['a stream of text', [named(Readable.from(['a']))], 'gives values of the type string'],
  ['a locked stream', [named(locked)], '"attachments[0].content" cannot be read'],
  ['a detached buffer', [named(detached)], '"attachments[0].content" cannot be read'],
  ['one stream twice', [named(twice), named(twice)], '"attachments[1].content" is the stream of an earlier'],
  ['a reference with a BigInt', [{ name: 'a', key: 'a', size: 1n }], '"attachments[0].size" is a BigInt'],
])('refuses %s', async (_, attachments, message) => {
  await expect(read(attachments)).rejects.toMatchObject({
    name: 'MalformedSubmission',
    message: expect.stringContaining(message),
  });
});

test.each([Readable.from([bytes('a')]), new Blob(['a']).stream()])(
  'a spent stream is no empty file',
  async (stream) => {
    await read([named(stream)]);
    await expect(read([named(stream)])).rejects.toThrow('has been read already');
  },
);

test('a stream is refused as soon as it passes the limit', async () => {
  const chunk = new Uint8Array(2 ** 20);
  const [{ chunks }] = await openAttachments([named(Array(2_049).fill(chunk))]);
  await expect(Readable.from(chunks).toArray()).rejects.toMatchObject({ code: 'submission-too-large' });
});
