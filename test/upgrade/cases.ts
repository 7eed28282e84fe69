// What the tests submit, and what the archive must then hold. Each case has a top folder of its own, its place.
import { createHash } from 'node:crypto';
import { expect } from 'vitest';

const ACCESS_DENIED = 5024;
// This is long enough to travel through the blob store.
const NOTE = 'Größe '.repeat(4_000);

export const textOf = (name) => `content of ${name}`;
export const textFile = (name) => ({ name: `${name}.txt`, content: Buffer.from(textOf(name)) });

export const newCase = (place, files = ['a']) => ({
  id: place,
  form: 'create',
  fields: { place, SUBJECT: 'First', note: NOTE },
  attachments: files.map(textFile),
});

/** Everything in a place, deleted objects included, since a discarded copy is a second write too. */
export const objectsIn = ({ sandbox }, place) => sandbox.snapshot().filter(({ path }) => path.startsWith(`¶${place}¶`));

/** Refuses the matching calls in a way that no retry mends. */
export const deny = ({ sandbox }, method, when) =>
  sandbox.faults.add({ kind: 'fail-before', code: ACCESS_DENIED, method, when, times: Infinity });

/** Blocks a submission at its string map, after its attributes and before its files. */
export const denyMap = (site, place) =>
  deny(
    site,
    'checkinMap',
    ({ body }) => body.domainName === 'objekte' && objectsIn(site, place).some(({ id }) => id === Number(body.objId)),
  );

/** The documents directly in a folder are these, each once and with one version. */
export function expectFiles({ sandbox }, folderId, names) {
  const documents = sandbox.snapshot().filter(({ parentId, kind }) => parentId === folderId && kind === 'document');
  const sha256Of = (name) => createHash('sha256').update(textOf(name)).digest('hex');
  expect(documents.sort((a, b) => a.name.localeCompare(b.name))).toMatchObject(
    names.map((name) => ({ name, deleted: false, versions: [{ sha256: sha256Of(name) }] })),
  );
}

/** The report and the archive agree that a `newCase` was filed whole and once. `copied` names a template's folders. */
export function expectFiledOnce(site, report, { files = ['a'], copied = [] } = {}) {
  const place = report.id;
  const objects = objectsIn(site, place);
  const paths = [`¶${place}¶Case`, ...[...files, ...copied].map((name) => `¶${place}¶Case¶${name}`)];
  expect(objects.map(({ path }) => path).sort()).toEqual(paths.sort());
  const [folder] = objects;
  expect(folder).toMatchObject({
    mask: 'CASE',
    deleted: false,
    attributes: { SUBJECT: ['First'] },
    maps: { objekte: { strings: { STATE: 'open' } }, formdata: { blobs: { NOTE } } },
    workflows: [{ template: 'Approval', name: `Approve ${place}` }],
  });
  expectFiles(site, folder.id, files);
  expect(report).toMatchObject({ status: 'filed', sord: { guid: folder.guid }, warnings: [], errors: [] });
}
