import { expect, test } from 'vitest';
import { codesOf, EXPENSE, form, useStack } from '../support/stack';

const NAMES = Array.from({ length: 20 }, (_, index) => `NAME${index}`);
const fields = NAMES.map((name) => ({ name, type: 'Textbox', options: { inputMask: '([A-Za-z]+ ?)+' } }));
const stack = useStack({ forms: [form('names', { folderName: 'Names' }, fields)] });
const filledWith = (text) => Object.fromEntries(NAMES.map((name) => [name, text]));

test('input masks that backtrack cost no heartbeat, and hold up no other submission', async () => {
  const slow = filledWith('Maximiliane Friederike Wilhelmine Charlotte von Hohenberg und Müller');
  const ids = await Promise.all(Array.from({ length: 8 }, () => stack.submit('names', slow)));
  const others = await Promise.all([stack.file('newExpense', EXPENSE), stack.file('names', filledWith('Ann Smith'))]);
  expect(others.map(({ errors, sord }) => [errors, sord.name])).toEqual([
    [[], 'Lunch (Canteen)'],
    [[], 'Names'],
  ]);
  const runs = await Promise.all(ids.map((id) => stack.handle(id).describe()));
  expect(runs.map(({ status }) => status.name)).toContain('RUNNING');

  for (const id of ids) {
    const { status, errors } = await stack.client.wait(id);
    expect([status, codesOf(errors)]).toEqual(['rejected', ['input-mask']]);
    const { events } = await stack.handle(id).fetchHistory();
    expect(events.flatMap((event) => event.activityTaskStartedEventAttributes?.attempt ?? [])).toEqual([1]);
  }
});
