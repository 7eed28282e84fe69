import { expect, onTestFinished, test, vi } from 'vitest';
import { until } from '../support/gates';
import { codesOf, EXPENSE, form, useStack } from '../support/stack';

const NAMES = Array.from({ length: 20 }, (_, index) => `NAME${index}`);
const fields = NAMES.map((name) => ({ name, type: 'Textbox', options: { inputMask: '([A-Za-z]+ ?)+' } }));
const stack = useStack({ forms: [form('names', { folderName: 'Names' }, fields)] });
const filledWith = (text) => Object.fromEntries(NAMES.map((name) => [name, text]));

test('input masks that backtrack cost no heartbeat, and hold up no other submission', async () => {
  // A match ends when it has used up its processor time, so it goes on for as long as none seems to pass.
  const processorTime = vi.spyOn(process, 'cpuUsage').mockReturnValue({ user: 0, system: 0 });
  onTestFinished(() => processorTime.mockRestore());
  const slow = filledWith('Maximiliane Friederike Wilhelmine Charlotte von Hohenberg und Müller');
  const ids = await Promise.all(Array.from({ length: 3 }, () => stack.submit('names', slow)));
  await until(() => processorTime.mock.calls.length > 0);
  const others = await Promise.all([stack.file('newExpense', EXPENSE), stack.file('names', filledWith('Ann Smith'))]);
  expect(others.map(({ errors, sord }) => [errors, sord.name])).toEqual([
    [[], 'Lunch (Canteen)'],
    [[], 'Names'],
  ]);
  const runs = await Promise.all(ids.map((id) => stack.handle(id).describe()));
  expect(runs.map(({ status }) => status.name)).toEqual(ids.map(() => 'RUNNING'));
  processorTime.mockRestore();

  for (const id of ids) {
    const { status, errors } = await stack.client.wait(id);
    expect([status, codesOf(errors)]).toEqual(['rejected', ['input-mask']]);
    const { events } = await stack.handle(id).fetchHistory();
    expect(events.flatMap((event) => event.activityTaskStartedEventAttributes?.attempt ?? [])).toEqual([1]);
  }
});
