// 0.1.0 did not record what it wrote, so a correction has to tell that from other people's edits by other means.
import { beforeAll, expect, test } from 'vitest';
import { denyMap, expectFiles, newCase, objectsIn } from './cases';
import { useInstallation } from './installation';

const site = useInstallation({ version: '0.1.0', isEncrypted: true });
const ids = {};
const correct = (id, fields) => site.today.client.retry(id, { fields });
const objectOf = (place) => site.sandbox.snapshot().find(({ id }) => id === ids[place]);
const subjectsOf = ({ warnings }) => warnings.map(({ code, subject }) => `${code} ${subject}`);

beforeAll(async () => {
  const { file } = site.old;
  const fault = denyMap(site, 'Blocked');
  for (const place of ['Blocked', 'Filed', 'Edited', 'Updated']) ids[place] = (await file(newCase(place))).sord.id;
  fault.remove();
  await file({ form: 'revise', fields: { key: ids.Edited, place: 'Edited', SUBJECT: 'Later' } });
  await file({ id: 'update', form: 'close', fields: { key: ids.Updated, place: 'Updated', SUBJECT: 'Second' } });
  await site.upgrade();
});

test.each(['Blocked', 'Filed'])('%s: the folder follows the correction', async (place) => {
  const report = await correct(place, { place: `${place} anew`, SUBJECT: 'Confidential', note: 'Short' });
  expect([report.status, ...subjectsOf(report)]).toEqual(['filed']);
  expect(objectOf(place)).toMatchObject({
    path: `¶${place} anew¶Case`,
    attributes: { SUBJECT: ['Confidential'] },
    maps: { objekte: { strings: { STATE: 'open' } }, formdata: { blobs: { NOTE: 'Short' } } },
    workflows: [{ template: 'Approval' }],
  });
  expect(objectsIn(site, place)).toEqual([]);
  expectFiles(site, ids[place], ['a']);
  const bytesAsText = (_, value) => (value?.type === 'Buffer' ? Buffer.from(value.data).toString() : value);
  const events = (await site.eventsOf(`submission/${place}`)).map((event) => event.constructor.toObject(event));
  const history = JSON.stringify(events, bytesAsText);
  expect(history).toContain('binary/encrypted');
  expect(history + site.workerLog()).not.toContain('Confidential');
});

test("an UPDATE's own values are not taken for a person's", async () => {
  const report = await correct('update', { SUBJECT: 'Third', place: 'Moved' });
  expect([report.status, ...subjectsOf(report)]).toEqual(['filed']);
  expect(objectOf('Updated')).toMatchObject({
    path: '¶Moved¶Closed¶Third after First',
    attributes: { SUBJECT: ['Third'] },
  });
});

test('what was written later stays', async () => {
  const before = objectOf('Edited');
  const report = await correct('Edited', { place: 'Elsewhere', SUBJECT: 'Corrected', note: 'Short' });
  expect(subjectsOf(report)).toEqual(['superseded place', 'superseded SUBJECT', 'superseded NOTE']);
  // PLACE still had the submission's own value.
  expect(objectOf('Edited')).toEqual({ ...before, attributes: { ...before.attributes, PLACE: ['Elsewhere'] } });
});
