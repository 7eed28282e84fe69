import { isUnlock } from './calls';
import { form } from './stack';

const map = (field, value) => [{ domain: 'objekte', fieldProcessor: [{ field, value }] }];
const increment = [{ field: 'COUNT', value: '{{add ORIGIN_COUNT 1}}' }];
const decide = (id, state, more) =>
  form(
    id,
    {
      mode: 'UPDATE',
      conditions: [{ expression: '{{eq ORIGIN_STATE "open"}}', errorMessage: 'It has been decided.' }],
      fieldProcessor: state ? [{ field: 'STATE', value: state }] : [],
      ...more,
    },
    ['key'],
  );

/** A mask and forms for submissions that meet on one object. */
export const CASES = {
  seed: {
    masks: [
      { name: 'CASE', fields: ['AMOUNT', 'NOTE', 'STATE', 'COUNT'] },
      { name: 'OTHER', fields: ['AMOUNT', 'NOTE'] },
      { name: 'THIRD', fields: ['AMOUNT', 'NOTE'] },
    ],
    objects: [{ path: '¶Templates¶Case', mask: 'CASE' }],
  },
  forms: [
    form(
      'open',
      { path: '¶Opened', folderName: 'Case', mask: 'CASE', maps: map('M', 'first'), workflow: 'ExpenseApproval' },
      ['AMOUNT', 'NOTE'],
    ),
    form('openCopy', { path: '¶Opened', folderName: 'Case', sourcePath: '¶Templates¶Case' }, ['AMOUNT', 'NOTE']),
    form('edit', { mode: 'UPDATE' }, ['key', 'AMOUNT', 'NOTE', 'STATE', 'COUNT']),
    ...['OTHER', 'THIRD'].map((mask) =>
      form(mask, { mode: 'UPDATE', mask, path: '¶{{NOTE}}', folderName: '{{NOTE}}', maps: map('M', '{{NOTE}}') }, [
        'key',
        'NOTE',
      ]),
    ),
    form('place', { mode: 'UPDATE', path: '¶{{NOTE}}', folderName: '{{NOTE}}' }, ['key', 'NOTE']),
    form('count', { mode: 'UPDATE', mask: 'CASE', fieldProcessor: increment }, ['key']),
    form(
      'countAndRename',
      { mode: 'UPDATE', folderName: 'No. {{COUNT}}', fieldProcessor: increment, maps: map('M', '{{COUNT}}') },
      ['key'],
    ),
    form(
      'prefer',
      { mode: 'UPDATE', fieldProcessor: [{ field: 'AMOUNT', value: '{{defaultIfEmpty NEW ORIGIN_AMOUNT}}' }] },
      ['key', 'NEW'],
    ),
    form('fenced', { mode: 'DELETE', within: '¶Cases' }, ['key']),
    decide('approve', 'approved'),
    decide('decline', 'declined'),
    decide('escalate', undefined, { workflow: 'ExpenseApproval', severity: { startEloWorkflow: 'error' } }),
    decide('discard', undefined, { mode: 'DELETE' }),
  ],
};

let count = 0;

export function newCase({ sandbox }) {
  const attributes = { AMOUNT: '1', STATE: 'open', COUNT: '0' };
  return sandbox.addObjects([{ path: `¶Cases¶Case ${++count}`, mask: 'CASE', attributes }])[0];
}

/** Files a submission while ELO refuses the method, so that it blocks. */
export async function blockAt(stack, method, formId, fields, skip = 0) {
  const when = (call) => !isUnlock(call);
  const fault = stack.sandbox.faults.add({ kind: 'fail-before', code: 5024, method, when, skip, times: Infinity });
  const { id, status, sord } = await stack.file(formId, fields).finally(() => fault.remove());
  if (status !== 'blocked') throw new Error(`The submission is ${status}, not blocked.`);
  return { id, sord };
}

export const problemsOf = ({ warnings, errors }) =>
  [...warnings, ...errors].map(({ code, subject }) => [code, subject].join(' ').trim());
