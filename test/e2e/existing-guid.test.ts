import { describe, expect, test } from 'vitest';
import { EXPENSE, textFile, useStack } from '../support/stack';

const stack = useStack();

/** The check-in is carried out unanswered, and the next look misses it, as if it had landed a moment too late. */
function checkInTwice(method) {
  const lost = stack.sandbox.faults.add({ kind: 'drop-reply', method });
  const inserts = () => stack.sandbox.calls.filter((call) => call.method === method && call.body.sord.id === -1);
  const checkIns = () => inserts().length;
  stack.sandbox.clearCalls();
  stack.sandbox.faults.add({
    kind: 'fail-before',
    code: 5023,
    method: 'checkoutSord',
    when: ({ body }) => lost.fired === 1 && checkIns() === 1 && body.objId === inserts()[0].body.sord.guid,
    times: Infinity,
  });
  return checkIns;
}

describe.each(['already-exists', 'database-error', 'update'])(
  'when ELO answers a GUID that it has with %s',
  (reaction) => {
    test('there is one folder', async () => {
      stack.sandbox.onExistingGuid = reaction;
      const checkIns = checkInTwice('checkinSord');
      const report = await stack.file('newExpense', { ...EXPENSE, SUBJECT: reaction });
      expect([report.status, checkIns()]).toEqual(['filed', 2]);
      expect(stack.at(report.sord.path)).toMatchObject([{ id: report.sord.id, attributes: { SUBJECT: [reaction] } }]);
    });

    test('there is one document', async () => {
      stack.sandbox.onExistingGuid = reaction;
      const checkIns = checkInTwice('checkinDocEnd');
      const report = await stack.file('newExpense', EXPENSE, { attachments: [textFile('a.txt')] });
      expect([report.status, checkIns()]).toEqual(['filed', 2]);
      // Beyond the settling time, an ELO that takes the check-in as an update stores the same bytes as a second version.
      expect(stack.children(report.sord.id).map(({ versions }) => versions.length)).toEqual([
        reaction === 'update' ? 2 : 1,
      ]);
    });
  },
);
