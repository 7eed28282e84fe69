import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { load as loadYaml } from 'js-yaml';
import { expect, test } from 'vitest';
import { toJsonSchema } from '../../config/schema/json-schema';
import { codeBlocks, readPage } from '../expressions/doc-examples';
import { EXAMPLE, load } from './support';

const read = (name) => readFileSync(join(__dirname, '../..', name), 'utf8');
const published = JSON.parse(read('pilcrow.schema.json'));
const validate = new Ajv({ strictTypes: false }).compile(published);
const errorsIn = (text) => (validate(loadYaml(text)) ? [] : validate.errors);

function edited(from, to) {
  expect(EXAMPLE).toContain(from);
  return EXAMPLE.replace(from, to);
}

function propertiesOf(schema) {
  if (typeof schema !== 'object' || schema === null) return [];
  const nested = Object.entries(schema).flatMap(([keyword, part]) => (keyword === 'if' ? [] : propertiesOf(part)));
  return [...Object.entries(schema.properties ?? {}), ...nested];
}

test('pilcrow.schema.json is current (npx tsx scripts/write-schema.ts)', () => {
  expect(published).toEqual(toJsonSchema());
});

test('it accepts the example', () => expect(errorsIn(EXAMPLE)).toEqual([]));

test.each([
  ['mode: CREATE', 'mode: create'],
  ['mode: CREATE', 'mode: ${MODE:CREATE}'],
  ['type: ELO', 'type: elo'],
  ['type: number', 'type: BOOLEAN'],
  ['enabled: true', 'enabled: no'],
  ['urgency: normal', 'urgency: VERY_LOW'],
  ['delay: 2000', 'deplay: 2000'],
  ['password: ${ELO_PASSWORD:sandbox}', 'password: 0123\n      runAs:'],
  ['value: open', 'value: 12.10'],
  ['workflowname:', 'workflowName:'],
  ['folderName:', 'folder-name:'],
  ['fileMask: RECEIPT', 'severity.uploadAttachment: error'],
  ['section:\n  sections:', 'section:'],
  ['mode: CREATE', 'mode: ${forms.mode:CREATE}'],
  ['index: expenses', 'index: [expenses]'],
  ['type: ELO\n        connection: archive', 'type: EMAIL\n        to: it@example.com'],
  ['application:', 'spring: {a: 1}\nsubmissions: {holdFor: 0, retryFor: PT5M, maxAttachmentSize: 5 MB}\napplication:'],
])('like the loader, it accepts %j written as %j', async (from, to) => {
  expect(errorsIn(edited(from, to))).toEqual([]);
  expect((await load(edited(from, to))).forms.size).toBeGreaterThan(3);
});

test.each([
  ['folderName:', 'folderNmae:'],
  ['fileMask: RECEIPT', 'fileMaks: RECEIPT'],
  ['mode: CREATE', 'mode: NEW'],
  ['- field: YEAR', '- feld: YEAR'],
  ['application:', 'submissions: {holdFor: 30}\napplication:'],
])('like the loader, it refuses %j written as %j', async (from, to) => {
  expect(errorsIn(edited(from, to))).not.toEqual([]);
  await expect(load(edited(from, to))).rejects.toThrow(/pilcrow\.yml:\d+/);
});

test('every key has a description, and is in the reference', () => {
  const reference = readPage('configuration.md');
  const properties = propertiesOf(published);
  expect(properties.length).toBeGreaterThan(80);
  expect(properties.filter(([, { description }]) => !description).map(([key]) => key)).toEqual([]);
  expect(properties.map(([key]) => key).filter((key) => !new RegExp(`[\`.]${key}[\`.[]`).test(reference))).toEqual([]);
});

test('the examples in the reference load', async () => {
  const examples = codeBlocks(readPage('configuration.md'), 'yaml');
  const config = await load(examples.join('\n'), { ELO_PASSWORD: 'secret' });
  expect(config.notices).toEqual([]);
  expect([...config.forms.keys(), ...config.sections.keys()]).toEqual(['newExpense', 'expenses']);
});
