import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { withStore } from '../../adapters/store';
import { loadConfig } from '../../config';
import { checkOnline } from '../../diagnostics/check-online';
import { keepSchedules } from '../../worker/keep-schedules';
import { load, withSource } from '../config/support';
import { bodiesOf, usePushStack } from '../support/push';
import { form } from '../support/stack';

const MASKS = ['PAPER', 'FIRST', 'LATE', 'OLD', 'ODD'];
const SHOWN = 'guid path parentId owner desc xDateIso iDateIso isDocument fileExtension fileSize'.split(' ');
const source = (id, values = {}, rest = {}) => ({
  id,
  conn: 'archive',
  sourceSpecific: { mask: id.toUpperCase() },
  fieldProcessor: Object.entries(values).map(([field, value]) => ({ field, value })),
  ...rest,
});

const stack = usePushStack({
  seed: { masks: MASKS.map((name) => ({ name, fields: ['TOTAL', 'CITY', ...(name === 'ODD' ? ['owner'] : [])] })) },
  edit(config) {
    const copies = Object.fromEntries(SHOWN.map((name) => [`my_${name}`, `{{${name}}}`]));
    config.sources.source.push(
      source('paper', { ...copies, GEO: '{{addressToLatLng CITY}}' }),
      source('first'),
      source('old', { LINK: 'elodms://{{guid}}', DUE: '{{gt TOTAL 0}}' }),
      source('odd', { WHO: '{{owner}}', A: '{{TOTL}} {{B}}', B: '{{city}} {{fileSize}} {{A}}' }, { keyName: 'TITLE' }),
    );
    const fields = [
      { name: 'PICKED', type: 'Entry', options: { sectionId: 'odd' } },
      { name: 'TOTAL', type: 'EntryField', options: { parentFormField: 'PICKED', entryFieldKey: 'SUM' } },
    ];
    config.forms.form.push(form('pick', { folderName: '{{PICKED}}', mask: 'ODD' }, fields));
    config.section.sections.push(
      { name: 'first' },
      { name: 'old', push: { bodySingleItem: '{{name}} in {{path}}' } },
      { name: 'odd', visibleWhen: { CLIENT: 'client', B: 'b' }, push: { bodySingleItem: '{{CITI}} {{actionType}}' } },
    );
  },
});
const inStore = (use) => withStore(`${stack.folder}/pilcrow.db`, use);
const entries = (id) => inStore((store) => store.entries.find(id));
const isRead = (id) => inStore((store) => store.entries.isComplete(id));
const add = (mask, name, rest) => stack.object(stack.sandbox.addObjects([{ path: `¶In¶${name}`, mask, ...rest }])[0]);
const keyOf = ({ guid }) => guid.slice(1, -1);

describe('entries', () => {
  test('have the built-in fields, and no place without a geocoder', async () => {
    const folder = add('PAPER', 'File', { desc: 'Extra', owner: 'clerk', attributes: { CITY: 'Linz' } });
    add('PAPER', 'File¶Scan', { file: { name: 'scan.pdf', text: '12345' } });
    expect(await stack.client.reindex('paper')).toMatchObject({ created: 2, problems: [] });
    const data = Object.fromEntries((await entries('paper')).map(({ name, data }) => [name, data]));
    expect(data.File).toMatchObject({
      my_guid: folder.guid,
      my_path: '¶In',
      my_parentId: String(folder.parentId),
      my_owner: 'clerk',
      my_desc: 'Extra',
      my_iDateIso: expect.stringMatching(/^20\d{12}$/),
      my_isDocument: 'false',
      my_fileExtension: '',
      GEO: '',
    });
    expect(data.Scan).toMatchObject({
      my_path: '¶In¶File',
      my_isDocument: 'true',
      my_fileExtension: 'pdf',
      my_fileSize: '5',
    });
  });

  test("read a mask's line in place of the built-in field, even an empty one", async () => {
    add('ODD', 'Named', { owner: 'clerk', attributes: { owner: 'Sales' } });
    add('ODD', 'Empty', { owner: 'clerk' });
    await stack.client.reindex('odd');
    expect((await entries('odd')).map(({ data }) => data.WHO).sort()).toEqual(['', 'Sales']);
    expect(await inStore((store) => store.entries.find('odd', { search: '¶In' }))).toEqual([]);
  });

  test('that 0.1.0 stored or left out are announced only if ELO has changed', async () => {
    const [same, edited] = ['Same', 'Edited'].map((name) => add('OLD', name, { attributes: { TOTAL: '5.50' } }));
    add('OLD', 'Left out');
    const stored = (object, TOTAL) => ({
      guid: object.guid,
      readAt: 1,
      entry: { key: keyOf(object), name: object.name, data: { TOTAL, CITY: '', LINK: 'elodms://', DUE: 'true' } },
    });
    await inStore(async ({ entries }) => {
      await entries.record('old', [stored(same, '5.5'), stored(edited, '4')], { announce: false });
      await entries.markComplete('old');
    });
    const device = await stack.subscribe('old');

    expect(await stack.client.reindex('old')).toMatchObject({ created: 1, updated: 1, unchanged: 1 });
    await expect.poll(() => bodiesOf(device)).toEqual(['Edited in ¶In']);
    expect((await entries('old')).find(({ name }) => name === 'Same').data.LINK).toBe(`elodms://${same.guid}`);

    add('OLD', 'New and blank');
    await stack.client.reindex('old');
    await expect.poll(() => bodiesOf(device)).toEqual(['Edited in ¶In', 'New and blank in ¶In']);
  });

  test('check --online names the fields that no entry can have', async () => {
    const config = await loadConfig(stack.configFile, { env: stack.env });
    const lines = config.texts.get(stack.configFile).split('\n');
    const found = (await checkOnline(config, stack.configFile)).filter(({ line }) => line);
    expect(
      found.map(({ line, message }) => [lines[line - 1].trim(), message.replace(/, which.*before\./, '.')]),
    ).toEqual([
      [expect.stringContaining('TOTL'), 'Source "odd": value reads "TOTL". Did you mean "TOTAL"?'],
      [expect.stringContaining('{{B}}'), 'Source "odd": value reads "B".'],
      [expect.stringContaining('city'), 'Source "odd": value reads "city". Did you mean "CITY"?'],
      ['keyName: TITLE', expect.stringContaining('keyName reads "TITLE"')],
      [expect.stringContaining('CITI'), 'Source "odd": bodySingleItem reads "CITI". Did you mean "CITY"?'],
      ['CLIENT: client', expect.stringContaining('visibleWhen reads "CLIENT"')],
      ['entryFieldKey: SUM', expect.stringContaining('entryFieldKey reads "SUM"')],
    ]);
  });
});

describe('the first reading', () => {
  const firstReading = (id) => stack.temporal.workflow.getHandle(`first-reindex/${stack.client.taskQueue}/${id}`);
  const runOf = (id) => firstReading(id).describe();
  const edit = (id, settings) =>
    stack.editConfig(({ sources }) =>
      Object.assign(
        sources.source.find((other) => other.id === id),
        settings,
      ),
    );

  test('comes once, after runDelay, and announces nothing', async () => {
    add('FIRST', 'One');
    add('FIRST', 'Two');
    const device = await stack.subscribe('first');
    await edit('first', { runInterval: '3650d', runDelay: 1 });
    await expect.poll(() => isRead('first')).toBe(true);
    expect(await firstReading('first').result()).toMatchObject({ created: 2 });
    const { runId, startTime, executionTime } = await runOf('first');
    expect(executionTime - startTime).toBe(1_000);

    await (await stack.addWorker()).shutdown();
    expect((await runOf('first')).runId).toBe(runId);
    add('FIRST', 'Three');
    await stack.client.reindex('first');
    await expect.poll(() => bodiesOf(device)).toEqual(['first - Three created']);
  });

  test('is shared by workers, holds the Schedule back, and does not hold up an operator', async () => {
    await stack.editConfig(({ sources }) =>
      sources.source.push(source('late', {}, { runInterval: 1, runDelay: '1d' })),
    );
    await expect.poll(() => runOf('late').catch(() => undefined)).toBeDefined();
    const schedule = stack.temporal.schedule.getHandle(`reindex/${stack.client.taskQueue}/late`);
    onTestFinished(() => Promise.all([schedule.delete(), firstReading('late').terminate()]));
    const [{ runId }, { spec }] = await Promise.all([runOf('late'), schedule.describe()]);

    await (await stack.addWorker()).shutdown();
    expect((await runOf('late')).runId).toBe(runId);
    expect(await schedule.describe()).toMatchObject({ spec: { startAt: spec.startAt }, info: { numActionsTaken: 0 } });
    expect(spec.startAt).toBeInstanceOf(Date);
    expect(await stack.client.reindex('late')).toMatchObject({ phase: 'done' });
  });
});

describe('Schedules', () => {
  let count = 0;

  /** On a task queue without workers, so nothing runs. */
  async function keep(timeZone, sources, isComplete = async () => true) {
    const taskQueue = `${stack.client.taskQueue}-${++count}`;
    const more = sources.slice(1).map((lines, index) => `    - {id: s${index + 1}, conn: archive, ${lines}}\n`);
    const config = await load(`application: {timeZone: ${timeZone}}\n${withSource(sources[0])}${more.join('')}`);
    const logger = { error: vi.fn(), info: vi.fn() };
    const scheduling = { temporal: stack.temporal, taskQueue, store: { entries: { isComplete } } };
    const stop = await keepSchedules(scheduling, { current: () => config, onChange() {} }, logger, 100);
    const handle = (id) => stack.temporal.schedule.getHandle(`reindex/${taskQueue}/${id}`);
    onTestFinished(async () => {
      await stop();
      const handles = [...config.sources.keys()].map(handle);
      handles.push(stack.temporal.schedule.getHandle(`sweep/${taskQueue}/daily`));
      await Promise.allSettled(handles.map((schedule) => schedule.delete()));
    });
    return { handle, logger };
  }

  async function timesOf({ scheduleId }, from, to) {
    const at = (day) => ({ seconds: Date.parse(day) / 1_000 });
    const request = { namespace: 'default', scheduleId, startTime: at(from), endTime: at(to) };
    const { startTime } = await stack.temporal.workflowService.listScheduleMatchingTimes(request);
    return startTime.map(({ seconds }) => new Date(Number(seconds) * 1_000).toISOString().slice(0, 16));
  }

  test.each([
    ['PST', '15:00'],
    ['us/eastern', '12:00'],
    ['IST', '01:30'],
  ])('count in %s, a name that Temporal lacks', async (zone, time) => {
    const { handle } = await keep(zone, ['runAt: "07:00"']);
    expect(await timesOf(handle('orders'), '2024-01-10', '2024-01-11')).toEqual([`2024-01-10T${time}`]);
  });

  // This is what `check` warns of.
  test.each([
    ['Europe/Vienna', '02:30', '2024-03-31', []],
    ['America/New_York', '02:30', '2024-03-10', []],
    ['America/New_York', '01:30', '2024-11-03', ['2024-11-03T05:30', '2024-11-03T06:30']],
  ])('in %s at %s, on %s, run at %j', async (zone, time, day, times) => {
    const { handle } = await keep(zone, [`runAt: "${time}"`]);
    expect(await timesOf(handle('orders'), day, `${day}T23:00Z`)).toEqual(times);
  });

  test('one that Temporal refuses stops no other', async () => {
    const { handle, logger } = await keep('SystemV/AST4', ['runAt: "07:00"', 'runInterval: 3650d']);
    expect((await handle('s1').describe()).spec.intervals).toHaveLength(1);
    await expect(handle('orders').describe()).rejects.toMatchObject({ name: 'ScheduleNotFoundError' });
    expect(logger.error.mock.calls).toEqual([[expect.anything(), expect.stringContaining('source "orders"')]]);
  });

  test('one that fails is tried again, and logged once', async () => {
    let tries = 0;
    const isComplete = async () => ++tries > 6 || Promise.reject(new Error('The database is down.'));
    const { handle, logger } = await keep('UTC', ['runInterval: 3650d\nrunDelay: 5'], isComplete);
    await expect.poll(() => logger.info.mock.calls.length).toBe(2);
    expect((await handle('orders').describe()).spec.intervals).toHaveLength(1);
    expect(logger.error).toHaveBeenCalledTimes(2);
  });
});
