import { expect, test } from 'vitest';
import { groupText } from '../../cli/overview';

const since = '2026-03-09T10:00:00Z';
const textOf = (status, step, code) =>
  groupText({ status, step, code, count: 1, ids: ['a'], since }, Date.parse(since));

test.each([
  ['blocked', 'elo-workflow-unconfirmed'],
  ['incomplete', 'skipped-by-operator'],
])('a workflow start that is %s with %s gets no command in bulk', (status, code) => {
  const text = textOf(status, 'startEloWorkflow', code);
  expect(text).toMatch(/Retry: +Look in ELO first.*pilcrow retry ID$/);
  expect(text).not.toContain('pilcrow retry --');
});

test('a skipped upload does', () => {
  expect(textOf('incomplete', 'uploadAttachment', 'skipped-by-operator')).toMatch(
    /Retry: +pilcrow retry --incomplete --code skipped-by-operator --step uploadAttachment$/,
  );
});
