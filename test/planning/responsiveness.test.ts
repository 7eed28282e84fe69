// These measure processor time, which other programs on the machine do not inflate.
import { Script } from 'node:vm';
import { expect, test, vi } from 'vitest';
import { searchTextOf } from '../../adapters/store/entry-content';
import { renderTemplate } from '../../expressions';
import { mapAttributesToMask } from '../../planning';
import { attributes, buildMask, draft, findings, problems } from './build';

const NAMES = Array.from({ length: 20 }, (_, index) => `NAME${index}`);
const FORM = { fields: NAMES.map((name) => ({ name, inputMask: '([A-Za-z]+ ?)+' })) };
const filledWith = (text) => Object.fromEntries(NAMES.map((name) => [name, text]));
const BACKTRACKS = 'Maximiliane Friederike Wilhelmine Charlotte von Hohenberg und Müller';

function processorMs() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** The processor time that `work` takes in all, and the most that passed without a turn for a timer. */
async function measure(work) {
  const start = processorMs();
  let [last, longest] = [start, 0];
  const tick = () => {
    longest = Math.max(longest, processorMs() - last);
    last = processorMs();
  };
  const timer = setInterval(tick, 1);
  const result = await work().finally(() => clearInterval(timer));
  tick();
  return { result, total: last - start, longest };
}

test('twenty masks that backtrack share one budget, and leave the thread free', async () => {
  const { result, total, longest } = await measure(() => findings(FORM, { ...filledWith(BACKTRACKS), NAME0: '1' }));
  expect(result).toMatchObject([
    { code: 'input-mask', subject: 'NAME0', message: expect.stringContaining('does not fit') },
    { code: 'input-mask', subject: 'NAME1', message: expect.stringContaining('takes too long') },
  ]);
  expect(total).toBeLessThan(4_000);
  expect(longest).toBeLessThan(500);
});

test('a valid submission does not wait for slow ones', async () => {
  const order = [];
  const slow = [1, 2].map(() => problems(FORM, filledWith(BACKTRACKS)).then(() => order.push('slow')));
  await draft(FORM, filledWith('Ann Smith')).then(() => order.push('valid'));
  await Promise.all(slow);
  expect(order).toEqual(['valid', 'slow', 'slow']);
});

test('a machine too busy for the quick match changes no verdict', async ({ onTestFinished }) => {
  const quick = vi.spyOn(Script.prototype, 'runInContext').mockImplementation(() => {
    throw new Error('Script execution timed out');
  });
  onTestFinished(() => quick.mockRestore());
  expect(await attributes(FORM, filledWith('Ann Smith'))).toMatchObject({ NAME19: ['Ann Smith'] });
  expect(await problems(FORM, { ...filledWith('Ann'), NAME7: '7' })).toEqual(['input-mask NAME7']);

  // Those that find the line too long are not rejected, but left to be tried again.
  const outcomes = await Promise.allSettled(Array.from({ length: 70 }, () => draft(FORM, { NAME0: 'Ann' })));
  expect(new Set(outcomes.map(({ reason }) => reason?.name))).toEqual(new Set([undefined, 'WorkerBusyError']));
});

const list = (length, item) => Array(length).fill(item);
const LOOPS = '{{#each list}}{{#each ../list}}{{/each}}{{/each}}';

test.each([
  [
    'a long template',
    () =>
      draft({ fields: ['list'], fieldProcessors: list(3, { field: 'A', value: LOOPS }) }, { list: list(1_000, 'a') }),
  ],
  ['many at once', () => Promise.all(list(30, LOOPS).map((loops) => renderTemplate(loops, { list: list(300, 'a') })))],
  [
    'many formulas',
    () =>
      draft(
        { fields: ['list'], fieldProcessors: list(60, { field: 'A', formula: 'max(list)' }) },
        { list: list(8_000, '1.5') },
      ),
  ],
  [
    'a long list of dates',
    () => draft({ fields: [{ name: 'D', type: 'date' }] }, { D: list(20_000, '9 Mar 2026 23:30Z') }),
  ],
  [
    'a date line',
    () =>
      mapAttributesToMask(
        [{ key: 'D', values: list(20_000, '9 Mar 2026 23:30Z') }],
        buildMask([{ key: 'D', kind: 'date' }]),
        'Europe/Vienna',
      ),
  ],
])('timers go on during %s', async (_, work) => {
  const { total, longest } = await measure(work);
  expect(longest).toBeLessThan(total / 2);
});

test('a pile of combining marks is not sorted', async () => {
  const text = `a${'\u0301\u0323'.repeat(100_000)}`;
  const { total } = await measure(async () => [searchTextOf(text), await renderTemplate('{{slugify A}}', { A: text })]);
  expect(total).toBeLessThan(1_000);
});
