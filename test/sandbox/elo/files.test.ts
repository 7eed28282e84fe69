import { randomBytes } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { extractInlineFiles } from '../../../sandbox/elo/http/bodies';
import { ALL, basic, EDIT_ALL, SEED, scratchFolder, sha256, start } from './helpers';

const CONTENT = randomBytes(300_000);
const checkin = (sord, doc) => ({ sord, sordZ: ALL, document: { docs: [{ ext: 'pdf', ...doc }] } });
const stream = (streamId) => ({ fileData: { stream: { streamId } } });
const bytesOf = async (response) => Buffer.from(await response.arrayBuffer());

async function uploadTemporary({ sandbox }, body = CONTENT) {
  const response = await fetch(`${sandbox.url}/rest/BUtility/upload`, { method: 'POST', headers: basic(), body });
  return (await response.json()).result.streamId;
}

const WAYS = {
  async multipart({ post }, sord, content) {
    const body = new FormData();
    body.append('files', new Blob(['unused']), 'other.pdf');
    body.append('files', new Blob([content]), 'scan.pdf');
    body.append('data', JSON.stringify(checkin(sord, stream('files[1]'))));
    return (await (await post('checkinDocEnd', {}, { body })).json()).result;
  },
  temporary: async (elo, sord, content) =>
    elo.call('checkinDocEnd', checkin(sord, stream(await uploadTemporary(elo, content)))),
  async classic({ call }, sord, body) {
    const { docs } = await call('checkinDocBegin', { document: { docs: [{ ext: 'pdf' }] } });
    const uploadResult = await (await fetch(docs[0].url, { method: 'POST', body })).text();
    return call('checkinDocEnd', checkin(sord, { ...docs[0], uploadResult }));
  },
  inline: ({ call }, sord, content) =>
    call('checkinDocEnd', checkin(sord, { fileData: { data: content.toString('base64') } })),
};

async function startEmpty() {
  const dataDir = scratchFolder();
  const elo = await start({ dataDir, seed: { ...SEED, objects: [] } });
  return { ...elo, filesOnDisk: () => readdirSync(join(dataDir, 'files')).length };
}

test.each(Object.keys(WAYS))('the %s upload stores a document, then a version', async (way) => {
  const elo = await startEmpty();
  const { objId, docs } = await WAYS[way](elo, await elo.newDocument('Prüfung'), CONTENT);
  expect(docs[0].size).toBe('300000');
  const stored = await elo.read(objId);
  expect(sha256(await bytesOf(await fetch(stored.docVersion.url)))).toBe(sha256(CONTENT));
  await WAYS[way](elo, stored, Buffer.alloc(0));
  expect(elo.at('¶Prüfung').versions).toEqual([
    { ext: 'pdf', contentType: 'application/pdf', size: 300_000, sha256: sha256(CONTENT) },
    { ext: 'pdf', contentType: 'application/pdf', size: 0, sha256: sha256('') },
  ]);
  expect(elo.filesOnDisk()).toBe(2);
});

test('a refused check-in keeps no file, and a stream is used once', async () => {
  const elo = await startEmpty();
  const doc = stream(await uploadTemporary(elo));
  await expect(elo.call('checkinDocEnd', checkin(await elo.newDocument(''), doc))).rejects.toThrow('2000');
  await expect(elo.call('checkinDocEnd', checkin(await elo.newDocument('A'), doc))).rejects.toThrow('HTTP 400');
  await expect(elo.call('checkinDocBegin', { document: { objId: -1 } })).rejects.toThrow('5023');
  expect([elo.paths(), elo.filesOnDisk()]).toEqual([[], 0]);
});

const MULTIPART = { 'content-type': 'multipart/form-data; boundary=b' };
const multipartStart = (sord, disposition = 'name="files"; filename="a"') =>
  `--b\r\nContent-Disposition: form-data; name="data"\r\n\r\n${JSON.stringify(checkin(sord, stream('files[0]')))}\r\n` +
  `--b\r\nContent-Disposition: form-data; ${disposition}\r\n\r\n${'x'.repeat(200_000)}`;
const inlineStart = (sord) => JSON.stringify(checkin(sord, { fileData: { data: 'A'.repeat(200_000) } })).slice(0, -100);

test.each([
  ['multipart', 'IXServicePortIF/checkinDocEnd', MULTIPART, multipartStart],
  ['inline', 'IXServicePortIF/checkinDocEnd', {}, inlineStart],
  ['temporary', 'BUtility/upload', {}, () => 'some bytes'],
])('an aborted %s upload stores nothing', async (_, path, headers, firstPart) => {
  const elo = await startEmpty();
  const upload = request(`${elo.sandbox.url}/rest/${path}`, { method: 'POST', headers: { ...basic(), ...headers } });
  upload.on('error', () => {}).write(firstPart(await elo.newDocument('A')));
  await vi.waitFor(() => expect(elo.filesOnDisk()).toBe(1), 10_000);
  upload.destroy();
  await vi.waitFor(() => expect(elo.filesOnDisk()).toBe(0), 10_000);
  expect(elo.paths()).toEqual([]);
});

test.each([
  ['a multipart body without its end', MULTIPART, multipartStart],
  ['a file part without a filename', MULTIPART, (sord) => `${multipartStart(sord, 'name="files"')}\r\n--b--\r\n`],
  ['a multipart body without a boundary', { 'content-type': 'multipart/form-data' }, multipartStart],
  ['an inline file without its end', {}, inlineStart],
  ['an inline file that is not base64', {}, (sord) => `${inlineStart(sord)}!${'A'.repeat(900_003)}"}}]}}`],
])('%s gets 400 and stores nothing', async (_, headers, body) => {
  const elo = await startEmpty();
  const init = { headers: { ...basic(), ...headers }, body: body(await elo.newDocument('A')) };
  expect((await elo.post('checkinDocEnd', {}, init)).status).toBe(400);
  expect([elo.paths(), elo.filesOnDisk()]).toEqual([[], 0]);
});

test('an inline file is found wherever the chunks break, and nothing else is touched', async () => {
  const name = fc.oneof(fc.string({ unit: 'binary' }), fc.constant('"fileData":{"data":"\\'));
  const property = fc.asyncProperty(
    fc.uint8Array(),
    name,
    fc.integer({ min: 1, max: 40 }),
    async (bytes, name, size) => {
      const data = Buffer.from(bytes).toString('base64');
      const escaped = data.replaceAll('/', '\\/').replaceAll('=', '\\u003d');
      const json = Buffer.from(
        `{"data":${JSON.stringify(name)},"docs":[{"fileData" : {"data" : "${escaped}","x":"y"}}]}`,
      );
      const chunks = Array.from({ length: Math.ceil(json.length / size) }, (_, i) =>
        json.subarray(i * size, (i + 1) * size),
      );
      const collect = async (source) => Buffer.concat(await Readable.from(source).toArray());
      const kept = {};
      const keep = async (id, content) => {
        kept[id] = (await collect(content)).toString('base64');
      };
      expect(JSON.parse(String(await collect(extractInlineFiles(Readable.from(chunks), keep))))).toEqual({
        data: name,
        docs: [{ fileData: { data: null, stream: { streamId: 'inline[0]' }, x: 'y' } }],
      });
      expect(kept).toEqual({ 'inline[0]': data });
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

test('a stream downloads once, and a document URL needs its ticket', async () => {
  const { sandbox, call } = await start();
  const editInfoZ = { bset: 320, sordZ: { bset: '-1' } };
  const { sord, document } = await call('checkoutDoc', { objId: 4, editInfoZ });
  const { mapItems } = await call('checkoutMap', { domainName: 'objekte', id: 2 });
  const get = ({ stream }, headers = basic()) => fetch(`${sandbox.url}/rest/${stream.url}`, { headers });
  expect((await get(sord.docVersion.fileData, {})).status).toBe(401);
  expect(await (await get(sord.docVersion.fileData)).text()).toBe('hello');
  expect((await get(sord.docVersion.fileData)).status).toBe(404);
  expect(await (await get(mapItems.B.blobValue)).text()).toBe('ü');
  expect((await fetch(document.docs[0].url.slice(0, -1))).status).toBe(403);
});

test('a final delete removes a file only when no copy uses it', async () => {
  const dataDir = scratchFolder();
  const { sandbox, call, copy, at } = await start({ dataDir });
  const purge = async (objId) => {
    for (const deleteFinally of [false, true]) await call('deleteSord', { objId, deleteOptions: { deleteFinally } });
  };
  await copy();
  await sandbox.faults.settled();
  await purge(2);
  const { sord } = await call('checkoutSord', { objId: at('¶Copy¶Photos¶Note').id, editInfoZ: EDIT_ALL });
  expect(await (await fetch(sord.docVersion.url)).text()).toBe('hello');
  await purge(at('¶Copy').id);
  expect(readdirSync(join(dataDir, 'files'))).toEqual([]);
});
