import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { MOST_CASES_IN_SCENARIO, PERSON, RENAMING_WORKFLOW, TEMPLATE_CHILDREN } from '../../scripts/chaos/archive';
import { audit } from '../../scripts/chaos/audit';
import { CaseBuilder } from '../../scripts/chaos/cases';
import { Findings, SITUATIONS } from '../../scripts/chaos/findings';
import { SeededRandom } from '../../scripts/chaos/seeded-random';
import { createScenarios } from '../../scripts/chaos/workload';

const entry = new CaseBuilder(0, new SeededRandom('test')).create('copy');
const { id, sets, files } = entry;
const path = `${sets.place}¶${id}`;

function soundRun() {
  const object = (path, rest) => ({ path, attributes: {}, maps: {}, versions: [], workflows: [], ...rest });
  const sord = { id: 7, guid: '(7)', name: id, path };
  const archive = [
    object(path, {
      ...sord,
      mask: 'CASE',
      attributes: {
        TAG: [id],
        GROUP: [sets.GROUP],
        A: [sets.A],
        AMOUNT: ['000001.50'],
        DUE: ['20270201000000'],
        ITEMS: entry.fields.ITEMS,
      },
      maps: { formdata: { blobs: { NOTE: id } } },
      workflows: [{ name: id }],
    }),
    ...files.map(({ name, content }) =>
      object(`${path}¶${name.replace('.bin', '')}`, {
        versions: [{ sha256: createHash('sha256').update(content).digest('hex') }],
      }),
    ),
    ...TEMPLATE_CHILDREN.map((child) => object(`${path}¶${child}`)),
    object('¶Filed'),
    object(sets.place),
  ];
  const steps = [{ step: 'uploadAttachment', subject: files[0].name }, { step: 'startEloWorkflow' }];
  const report = { status: 'filed', sord, steps: steps.map((step) => ({ ...step, status: 'done' })), warnings: [] };
  const events = [
    { type: 'submitted', id },
    { type: 'reported', id, report },
  ];
  return { archive, scenario: { cases: [entry], folderId: 7, events } };
}

test.each([
  ['nothing', () => undefined, []],
  ['a deleted folder', (archive) => archive.splice(0, archive.length, { ...archive[0], deleted: true }), ['lost']],
  ['a missing document', (archive) => archive.splice(1, 1), ['lost', 'falsely reported']],
  ['a missing workflow', ([folder]) => folder.workflows.pop(), ['lost', 'falsely reported']],
  ['half a copy', (archive) => archive.splice(-3, 1), ['lost']],
  ['a missing attribute', ([folder]) => delete folder.attributes.A, ['falsely reported', 'lost']],
  ['a second folder', (archive) => archive.push({ ...archive[0], id: 8 }), ['duplicated']],
  ['a second document', (archive) => archive.push({ ...archive[1] }), ['duplicated']],
  ['a second parent', (archive) => archive.push({ ...archive.at(-1) }), ['duplicated']],
  ['a second version', ([, document]) => document.versions.push(document.versions[0]), ['duplicated']],
  ['a second workflow', ([folder]) => folder.workflows.push({ name: id }), ['duplicated']],
  ['a stray workflow', ([folder]) => folder.workflows.push({ name: 'other' }), ['duplicated']],
  ['a stray tree', (archive) => archive.push({ path: `${sets.place}¶Pilcrow copy 1` }), ['duplicated']],
  ['other bytes', ([, document]) => Object.assign(document.versions[0], { sha256: '0' }), ['corrupted']],
  ['a report of another GUID', ([folder]) => Object.assign(folder, { guid: '(8)' }), ['falsely reported']],
  ['a locked folder', ([folder]) => Object.assign(folder, { lockedBy: 'pilcrow' }), ['lock kept']],
  ['a locked document', ([, document]) => Object.assign(document, { lockedBy: 'pilcrow' }), ['lock kept']],
  ['another amount', ([folder]) => folder.attributes.AMOUNT.fill('000015.00'), ['falsely reported', 'lost']],
])("the chaos run's audit finds %s", (_, damage, faults) => {
  const { archive, scenario } = soundRun();
  damage(archive);
  const findings = new Findings();
  audit([scenario], [], archive, findings);
  expect(findings.faults.map(({ fault }) => fault)).toEqual(faults);
});

function faultsOf(scenario, archive) {
  const findings = new Findings();
  audit([scenario], [], archive, findings);
  return findings.faults.map(({ fault }) => fault);
}

test.each([
  [0, ['falsely reported', 'lost']],
  [1, []],
  [2, ['duplicated']],
])('the audit judges %i workflows that have renamed themselves', (length, faults) => {
  const { archive, scenario } = soundRun();
  archive[0].workflows = Array.from({ length }, () => ({ template: RENAMING_WORKFLOW, name: 'Waiting' }));
  expect(faultsOf({ ...scenario, cases: [{ ...entry, workflow: RENAMING_WORKFLOW }] }, archive)).toEqual(faults);
});

test("the audit finds a person's edit that a copy has lost", () => {
  const { archive, scenario } = soundRun();
  scenario.events.push({ type: 'written', user: PERSON, values: { REMARK: 'by hand' } });
  expect(faultsOf(scenario, archive)).toEqual(['stale']);
  archive[0].attributes.REMARK = ['by hand'];
  expect(faultsOf(scenario, archive)).toEqual([]);
});

test('the audit finds a new folder that gets an attribute only after its first check-in', () => {
  const { archive, scenario } = soundRun();
  archive.splice(-4, 2);
  const storedIn = (...checkIns) => ({
    ...scenario,
    cases: [{ ...entry, isCopy: false }],
    events: scenario.events.toSpliced(1, 0, ...checkIns.map((values) => ({ type: 'written', values }))),
  });
  const { A, ...others } = sets;
  expect(faultsOf(storedIn(sets), archive)).toEqual([]);
  expect(faultsOf(storedIn(others, { A }), archive)).toEqual(['lost']);
});

test('the audit returns the scenarios at fault, for the evidence', () => {
  const { archive, scenario } = soundRun();
  const unfiled = { ...scenario, folderId: undefined };
  expect(audit([scenario, unfiled], [], archive, new Findings())).toEqual([unfiled]);
});

test('the summary counts every fault, shows the first few, and knows which situations never arose', () => {
  const findings = new Findings();
  for (let line = 0; line < 7; line++) findings.add('stale', `line ${line}`);
  for (const situation of SITUATIONS.slice(1)) findings.count(situation);
  expect(String(findings)).toContain(
    '0 lost, 0 duplicated, 7 stale, 0 corrupted, 0 falsely reported, 0 lock broken, 0 lock kept\n  stale: line 0',
  );
  expect(String(findings)).not.toContain('line 5');
  expect(findings.missedSituations).toEqual([SITUATIONS[0]]);
});

test.each([1, 60, 250])('the seed fixes a workload of exactly %i submissions', (count) => {
  const casesOf = (seed) => createScenarios(seed, count).map(({ cases }) => cases);
  const textOf = (seed) =>
    JSON.stringify(casesOf(seed), (key, value) => (key === 'files' ? value[0]?.content.length : value));
  const scenarios = casesOf('1');
  expect(scenarios.flat().map((submission) => submission.id)).toEqual(
    Array.from({ length: count }, (_, at) => `s${at}`),
  );
  expect(Math.max(...scenarios.map(({ length }) => length))).toBeLessThanOrEqual(MOST_CASES_IN_SCENARIO);
  expect(textOf('1')).toBe(textOf('1'));
  expect(textOf('1')).not.toBe(textOf('2'));
});

test('half of the scenarios of every kind have a generation 2 mask', () => {
  const scenarios = createScenarios('1', 250);
  for (const kind of new Set(scenarios.map(({ name }) => name))) {
    const [first, second] = [1, 2].map(
      (wanted) => scenarios.filter(({ name, generation }) => name === kind && generation === wanted).length,
    );
    expect(second, kind).toBeGreaterThan(0);
    expect(Math.abs(first - second), kind).toBeLessThanOrEqual(1);
  }
});
