import { expect, test } from 'vitest';
import { reportText } from '../../cli/report-text';
import { detailsOf } from '../../workflows/submission/details';
import { initialState, reportOf } from '../../workflows/submission/state';

const state = {
  ...initialState({ id: 'a', form: 'f', submittedAt: '2026-03-09T10:00:00.000Z' }),
  corrections: [
    { id: '1', at: '2026-03-09T11:00:00.123Z', changes: [{ field: 'AMOUNT', from: 1, to: 2 }] },
    { id: '2', at: '2026-03-10T12:00:00.000Z', changes: [{ field: 'NOTE', to: '[a](b)\u009b' }] },
  ],
};

test('status says what was corrected and when', () => {
  expect(reportText(reportOf(state)).split('\n').slice(-2)).toEqual([
    'Corrected at 2026-03-09T11:00:00Z: AMOUNT from 1 to 2',
    'Corrected at 2026-03-10T12:00:00Z: NOTE set to "[a](b)\\u009b"',
  ]);
});

test('so do the details in the Temporal UI, the latest first and without markup', () => {
  expect(detailsOf(state).split('\n').slice(-2)).toEqual([
    '- 2026-03-10T12:00:00Z: NOTE set to "\\[a\\](b) "',
    '- 2026-03-09T11:00:00Z: AMOUNT from 1 to 2',
  ]);
});
