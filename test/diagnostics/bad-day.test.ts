// What a form author and an administrator meet on a bad day, through the planning that validate and preview share.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { dump, load } from 'js-yaml';
import { expect, onTestFinished, test } from 'vitest';
import { formatOptionsFor } from '../../activities/submission/format-options';
import { planSubmission } from '../../activities/submission/plan-submission';
import * as elo from '../../adapters/elo';
import { loadConfig } from '../../config';
import { previewContext } from '../../diagnostics/preview';
import { mapAttributesToMask } from '../../planning';
import { openArchive } from '../adapters/elo/lines-archive';
import { example, form } from '../support/stack';

const READ_ONLY = { everyone: 'R' };
const SEED = {
  keywordLists: { COUNTRY: [{ text: 'AT', label: 'Austria', enabled: false }, 'DE'] },
  masks: [
    {
      name: 'DEAL',
      generation: 2,
      aspects: [
        {
          name: 'HEAD',
          fields: [
            { key: 'COUNT', type: 'integer' },
            { key: 'SUM', type: 'fixedPoint' },
            { key: 'COUNTRY', type: 'status', keywordList: 'COUNTRY' },
            { key: 'PARENT', type: 'relation' },
          ],
        },
        {
          name: 'ITEMS',
          cardinality: 'OPTIONAL_MANY',
          fields: ['SKU', { key: 'QTY', type: 'integer' }, { key: 'SEAL', access: READ_ONLY }],
        },
      ],
    },
    {
      name: 'TASKS',
      generation: 2,
      aspects: [{ name: 'STEPS', cardinality: 'MANDATORY_MANY', fields: [{ key: 'STATE', default: 'new' }, 'WHO'] }],
    },
    { name: 'SEALED', fields: [{ key: 'SEAL', access: READ_ONLY }] },
  ],
};

/** An archive, and the planning of one form on it. */
async function open(onSubmit, fields) {
  const archive = await openArchive(SEED);
  const folder = mkdtempSync(join(tmpdir(), 'pilcrow-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const written = load(readFileSync(example('pilcrow.yml'), 'utf8'));
  const place = onSubmit.mode === 'UPDATE' ? {} : { path: '¶New', folderName: 'x' };
  written.forms.form.push(form('tried', { ...place, ...onSubmit }, fields));
  writeFileSync(join(folder, 'pilcrow.yml'), dump(written));
  const env = { ELO_URL: archive.sandbox.url, PILCROW_DATA_DIR: folder };
  const config = await loadConfig(join(folder, 'pilcrow.yml'), { env });
  const context = await previewContext(config, {});
  const plan = async (values, findObject) =>
    (
      await planSubmission(
        archive.ix,
        config.forms.get('tried'),
        { form: 'tried', fields: values },
        context,
        findObject,
      )
    ).checked;
  const mapped = async (...args) => Object.fromEntries((await plan(...args)).mapped.map((a) => [a.key, a.values]));
  return { ...archive, plan, mapped };
}

test.each([
  ['Anna', ['{"STATE":"new","WHO":"Anna"}']],
  ['', ['{"STATE":"new"}']],
])("a new folder's mandatory list keeps its defaults beside the single value %j", async (WHO, rows) => {
  const { ix, plan } = await open({ mask: 'TASKS' }, ['WHO']);
  const { attributes, mask } = await plan({ WHO });
  const template = await elo.newSord(ix, 'folder', 1, mask.id);
  const options = formatOptionsFor(ix, 'UTC', template);
  const atWrite = await mapAttributesToMask(attributes, mask, options, elo.attributesOf(template, mask));
  expect(atWrite).toMatchObject({ problems: [], attributes: [{ key: 'STEPS', values: rows }] });
});

test('fields that a processor makes a row of are not written once more', async () => {
  const insert = '[${payload.ORIGIN_ITEMS}, {"SKU": "${payload.code}", "QTY": ${payload.QTY}}]';
  const fieldProcessor = [
    { field: 'code', value: '{{upper SKU}}' },
    { field: 'ITEMS', insert },
  ];
  const { add, mapped } = await open({ mode: 'UPDATE', fieldProcessor }, ['key', 'SKU', 'QTY']);
  const added = '{"QTY":"2","SKU":"B"}';
  expect(await mapped({ key: add('DEAL'), SKU: 'b', QTY: 2 })).toEqual({ ITEMS: [added] });
  const key = add('DEAL', undefined, { aspects: { ITEMS: [{ SKU: 'A' }] } });
  expect(await mapped({ key, SKU: 'b', QTY: 2 })).toEqual({ ITEMS: ['{"SKU":"A"}', added] });
});

test('a field that a processor converts for its own line is not checked as it was sent', async () => {
  const fieldProcessor = [{ field: 'HEAD.COUNT', value: '{{#if (eq COUNT "dozen")}}12{{/if}}' }];
  const { mapped } = await open({ mask: 'DEAL', fieldProcessor }, ['COUNT']);
  expect(await mapped({ COUNT: 'dozen' })).toEqual({ 'HEAD.COUNT': ['12'] });
});

test('a number in JSON text keeps all of its digits', async () => {
  const { mapped } = await open({ mask: 'DEAL' }, ['HEAD', 'ITEMS']);
  const fields = {
    HEAD: '{"SUM": 12345678901234567.89, "COUNT": 1e2}',
    ITEMS: String.raw`[{"SKU": 12345678901234567891}, {"SKU": "\" 12345678901234567891"}]`,
  };
  expect(await mapped(fields)).toEqual({
    'HEAD.SUM': ['12345678901234567.89'],
    'HEAD.COUNT': ['100'],
    ITEMS: ['{"SKU":"12345678901234567891"}', String.raw`{"SKU":"\" 12345678901234567891"}`],
  });
});

test("a new row cannot take another row's value in a line that the account may not write", async () => {
  const { add, plan } = await open({ mode: 'UPDATE' }, ['key', 'ITEMS']);
  const sealed = { SKU: 'A', SEAL: 'ok' };
  const key = add('DEAL', undefined, { aspects: { ITEMS: [sealed] } });
  await expect(plan({ key, ITEMS: [sealed, { ...sealed, SKU: 'B' }] })).rejects.toMatchObject({
    code: 'line-not-writable',
  });
  expect((await plan({ key, ITEMS: [sealed, { SKU: 'B' }] })).mapped[0].values).toHaveLength(2);
});

test("a copy's values are compared with its source's", async () => {
  const { add, plan, mapped } = await open({ sourcePath: '¶Folder 1' }, ['SEAL']);
  add('SEALED', { SEAL: 'ok' });
  await expect(plan({ SEAL: '' })).rejects.toMatchObject({ code: 'line-not-writable' });
  expect(await mapped({ SEAL: 'ok' })).toEqual({ SEAL: ['ok'] });
});

test('a value that the line holds is taken in another spelling, though it could not be chosen now', async () => {
  const { add, stored, mapped } = await open({ mode: 'UPDATE' }, ['key', 'COUNTRY', 'PARENT']);
  const PARENT = add('DEAL', undefined, { deleted: true });
  const { guid } = stored(PARENT);
  const key = add('DEAL', undefined, { aspects: { HEAD: { COUNTRY: 'AT', PARENT: guid } } });
  expect(await mapped({ key, COUNTRY: 'Austria', PARENT })).toEqual({ 'HEAD.COUNTRY': ['AT'], 'HEAD.PARENT': [guid] });
  await expect(mapped({ key: add('DEAL'), COUNTRY: 'Austria', PARENT })).rejects.toMatchObject({
    findings: [{ code: 'keyword-not-in-list' }, { code: 'relation-deleted' }],
  });
});

test('values that are written do not stop a retry when they no longer fit', async () => {
  const { add, read, plan } = await open({ mask: 'DEAL' }, ['COUNTRY']);
  const { sord: current } = await read(add('DEAL'));
  const retry = (stepChecksValues) => plan({ COUNTRY: 'Austria' }, async () => ({ current, stepChecksValues }));
  await expect(retry(false)).rejects.toMatchObject({ findings: [{ code: 'keyword-not-in-list' }] });
  expect((await retry(true)).attributes).toMatchObject([{ key: 'COUNTRY', values: ['Austria'] }]);
});
