import { expect, test } from 'vitest';
import { groupText } from '../../cli/overview';
import { reportText } from '../../cli/report-text';
import { remedyFor } from '../../contract/remedies';

const REPORT = { id: 'a', form: 'f', steps: [], warnings: [], errors: [] };
const problem = (step, code) => ({ step, code, message: 'Why.' });
const NOW = Date.parse('2026-03-09T12:00:00Z');

test.each([
  ['blocked', { errors: [problem('setMask', 'mask-not-found')] }, 'mask-not-found'],
  ['running', { waiting: { ...problem('validate', 'elo-busy'), since: '2026-03-09T12:00:00.000Z' } }, 'elo-busy'],
  ['failed', { errors: [problem('setMask', 'elo-error'), problem('setMask', 'hold-expired')] }, 'hold-expired'],
  [
    'filed-with-warnings',
    { warnings: [problem('validate', 'unknown-field'), problem('startEloWorkflow', 'elo-prohibited')] },
    'elo-prohibited',
  ],
])('a report that is %s and needs attention has its code and remedy', (status, rest, code) => {
  const text = reportText({ ...REPORT, status, ...rest });
  expect(text).toContain(`Why. (${code})`);
  expect(text).toContain(`Remedy: ${remedyFor(code)}`);
});

test.each([
  ['failed', { errors: [problem('setMask', 'elo-error'), problem('setMask', 'abandoned')] }],
  ['rejected', { errors: [problem('validate', 'required')] }],
  ['filed-with-warnings', { warnings: [problem('validate', 'unknown-field')] }],
])('a report that is %s and needs none has no remedy', (status, rest) => {
  expect(reportText({ ...REPORT, status, ...rest })).not.toMatch(/Remedy|incomplete/);
});

test('no text of a user or of ELO makes a line or an escape sequence', () => {
  const textWith = (text) => {
    const finding = { step: 'setMask', subject: text, code: text, message: text };
    return reportText({
      id: text,
      form: text,
      status: 'running',
      sord: { id: 1, guid: text, path: text },
      steps: [
        { ...finding, status: 'done' },
        { ...finding, status: 'done', dropped: [text] },
      ],
      retrying: [{ ...finding, attempt: 2 }],
      waiting: { ...finding, since: '' },
      warnings: [finding],
      errors: [finding],
      message: text,
    });
  };
  const lines = textWith('x\nError in forged\r\u009b2J\u001b[0m\u2028').split('\n');
  expect(lines).toHaveLength(textWith('x').split('\n').length);
  expect(lines.join('')).not.toMatch(/[\p{Cc}\u2028]/u);
});

test('a group has its count, age, remedy and command', () => {
  const group = { status: 'blocked', step: 'setMask', code: 'mask-not-found', count: 5, ids: [...'abcde'] };
  expect(
    groupText({ ...group, since: '2026-03-09T08:30:00Z', expiresAt: '2026-04-08T08:30:00Z' }, NOW).split('\n'),
  ).toEqual([
    '5 blocked at setMask: mask-not-found',
    '  Age:     3 hours',
    '  Expires: the first in 29 days',
    '  Ids:     a, b, c and 2 more',
    `  Remedy:  ${remedyFor('mask-not-found')}`,
    '  Retry:   pilcrow retry --status blocked --code mask-not-found --step setMask',
  ]);
  expect(groupText({ ...group, code: "a'; b", since: '2026-03-09' }, NOW)).toContain(`--code 'a'\\''; b' --step`);
});
