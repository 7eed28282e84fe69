import { TypedSearchAttributes } from '@temporalio/common';
import { expect, test } from 'vitest';
import { summaryOf } from '../../adapters/temporal/summary';
import { attentionOf } from '../../contract/overview';

test('a run whose workflow tasks keep failing is waiting, until it ends', () => {
  const key = { name: 'TemporalReportedProblems', type: 'KEYWORD_LIST' };
  const typedSearchAttributes = new TypedSearchAttributes([{ key, value: ['category=WorkflowTaskFailed'] }]);
  const summaryAs = (name) =>
    summaryOf({ workflowId: 'submission/a', status: { name }, startTime: new Date(0), typedSearchAttributes });
  expect(summaryAs('RUNNING')).toMatchObject({ status: 'running', step: 'any', code: 'workflow-task-failing' });
  expect(attentionOf(summaryAs('RUNNING'))).toBe('waiting');
  expect(summaryAs('TERMINATED')).toMatchObject({ status: 'failed', code: 'terminated' });
});
