import { expect, test } from 'vitest';
import { MASKS, PERSON, SEEDED } from '../../scripts/chaos/archive';
import { auditValues } from '../../scripts/chaos/audit-values';
import { CaseBuilder } from '../../scripts/chaos/cases';
import { Findings } from '../../scripts/chaos/findings';
import { SeededRandom } from '../../scripts/chaos/seeded-random';

const INITIAL = { ...SEEDED, name: 'f', place: '¶Shared', mask: 'CASE' };

const edit = (id, ...fields) => ({ id, sets: Object.fromEntries(fields.map((field) => [field, `${field} by ${id}`])) });
const builder = (number) => new CaseBuilder(number, new SeededRandom('test'));
const EDITS = [edit('s1', 'A'), edit('s2', 'A')];
const ONE = EDITS.slice(0, 1);
const UNCHANGING = [EDITS[0], { id: 's2', sets: { A: SEEDED.A } }];
const DECISIONS = [builder(1).decide('approve', false), builder(2).decide('decline', false)];
const COUNTERS = [builder(1).count('count'), builder(2).count('count')];
const NUMBERING = [builder(1).count('number'), builder(2).count('count')];
const FALSE = 'falsely reported';

const wrote = (values, user = 'pilcrow') => ({ type: 'written', user, method: 'checkinSord', values });
const sets = (id) => wrote({ A: `A by ${id}` });
const counts = (id, COUNT) => wrote({ COUNT, TRAIL: `TRAIL ${COUNT} by ${id}`, TAG: id });
const decides = (id, verdict) => wrote({ STATE: `${verdict} by ${id}`, TAG: id });
const byHand = wrote({ A: 'by hand' }, PERSON);
const remarks = wrote({ REMARK: 'by hand' }, PERSON);
const recounts = wrote({ COUNT: '500' }, PERSON);
const renames = wrote({ name: 'name 1 by s1' });
const reset = { type: 'interrupted', id: 's1', how: 'Reset while finished' };
/** s1 is accepted before s2. */
function reported(id, status, more = {}) {
  const submittedAt = new Date(Number(id.slice(1))).toISOString();
  return { type: 'reported', id, report: { id, status, submittedAt, steps: [], warnings: [], errors: [], ...more } };
}
const filed = (id, more) => reported(id, 'filed', more);
const blocked = (id, code = 'elo-access-denied') => reported(id, 'blocked', { errors: [{ code }] });
const superseded = (id, subject = 'A', step = 'setAttributes', more = {}) =>
  reported(id, 'filed-with-warnings', { warnings: [{ code: 'superseded', step, subject }], ...more });
const abandoned = (id) => [{ type: 'abandoned', id }, reported(id, 'failed')];

function replay(intents, happenings, damage = {}) {
  const events = [...intents.map(({ id }) => ({ type: 'submitted', id })), ...happenings];
  const final = Object.assign({}, INITIAL, ...events.map(({ values }) => values), damage);
  const findings = new Findings();
  auditValues({ intents, initial: INITIAL, events, final }, findings);
  return findings;
}
const faultsOf = (findings) => [...new Set(findings.faults.map(({ fault }) => fault))].sort();

test.each([
  ['edits in order', EDITS, [sets('s1'), sets('s2'), filed('s1'), filed('s2')], []],
  ['an edit that yields', EDITS, [sets('s2'), superseded('s1'), filed('s2')], ['superseded by a later submission']],
  [
    'several superseded keys',
    [edit('s1', 'A', 'B', 'name'), edit('s2', 'A', 'B')],
    [wrote({ A: 'A by s2', B: 'B by s2' }), wrote({ name: 'name by s1' }), superseded('s1', 'A, B'), filed('s2')],
    ['wrote after a later submission', 'superseded by a later submission'],
  ],
  [
    "yielding to a person's edit",
    ONE,
    [blocked('s1'), byHand, superseded('s1')],
    ['blocked', 'edited by a person', "superseded by a person's edit"],
  ],
  [
    'a Reset that finds its value overwritten',
    ONE,
    [sets('s1'), filed('s1'), byHand, reset, superseded('s1')],
    ['edited by a person', 'Reset while finished'],
  ],
  [
    'yielding to one that had nothing to write',
    UNCHANGING,
    [filed('s2'), superseded('s1')],
    ['found its value there already', 'superseded by a later submission'],
  ],
  [
    'one decision of two',
    DECISIONS,
    [decides('s2', 'decline'), reported('s1', 'rejected'), filed('s2')],
    ['rejected in a race'],
  ],
  [
    'a blocked decision that is overtaken',
    DECISIONS,
    [blocked('s1'), decides('s2', 'decline'), filed('s2'), reported('s1', 'rejected')],
    ['blocked', 'rejected on replanning after a block'],
  ],
  [
    'counters that both count',
    COUNTERS,
    [counts('s1', '1'), counts('s2', '2'), filed('s1'), filed('s2')],
    ['counted on from a value newer than itself'],
  ],
  [
    'a counter that is overtaken after its first write',
    NUMBERING,
    [renames, blocked('s1'), counts('s2', '1'), filed('s2'), blocked('s1', 'origin-changed'), ...abandoned('s1')],
    ['blocked', 'blocked with origin-changed', 'abandoned'],
  ],
  [
    "a merge that keeps a person's edit",
    ONE,
    [remarks, sets('s1'), filed('s1')],
    ['edited by a person', "wrote attributes beside a person's newer edit"],
  ],
  ["a running submission's write over a person's edit", ONE, [byHand, sets('s1'), filed('s1')], ['edited by a person']],
  [
    "a counter that builds on a person's edit",
    COUNTERS.slice(0, 1),
    [recounts, counts('s1', '501'), filed('s1')],
    ['edited by a person', "counted on from a person's edit", 'counted on from a value newer than itself'],
  ],
  [
    'a counter that a person overtakes after its first write',
    NUMBERING.slice(0, 1),
    [renames, recounts, blocked('s1', 'origin-changed'), ...abandoned('s1')],
    ['edited by a person', 'blocked with origin-changed', 'abandoned'],
  ],
  [
    'a warning that names the association',
    EDITS,
    [sets('s2'), superseded('s1', 'HEAD.A'), filed('s2')],
    ['superseded by a later submission'],
  ],
])('the audit allows %s', (_, intents, events, situations) => {
  const findings = replay(intents, events);
  expect(findings.faults).toEqual([]);
  expect([...findings.situations.keys()]).toEqual(situations);
});

test.each([
  ['the earlier edit standing', EDITS, [sets('s2'), sets('s1'), filed('s1'), filed('s2')], ['stale']],
  ['a stale write that is mended later', EDITS, [sets('s2'), sets('s1'), byHand, filed('s1'), filed('s2')], ['stale']],
  ["a retry over a person's edit", ONE, [blocked('s1'), byHand, sets('s1'), filed('s1')], ['stale']],
  ["a Reset over a person's edit", ONE, [sets('s1'), filed('s1'), byHand, reset, sets('s1'), filed('s1')], ['stale']],
  ['a write over one that had nothing to write', UNCHANGING, [filed('s2'), sets('s1'), filed('s1')], ['stale']],
  [
    'a merge that brings an old value back',
    [EDITS[0], edit('s2', 'B')],
    [sets('s1'), wrote({ A: SEEDED.A, B: 'B by s2' }), filed('s1'), filed('s2')],
    ['stale'],
  ],
  [
    'two decisions',
    DECISIONS,
    [decides('s1', 'approve'), decides('s2', 'decline'), filed('s1'), filed('s2')],
    ['stale'],
  ],
  [
    'two counters that add 1',
    COUNTERS,
    [counts('s1', '1'), wrote({ TRAIL: 'TRAIL 1 by s2', TAG: 's2' }), filed('s1'), filed('s2')],
    [FALSE, 'lost', 'stale'],
  ],
  [
    'a counter that goes on after its value has changed',
    NUMBERING.slice(0, 1),
    [renames, blocked('s1'), recounts, counts('s1', '1'), ...abandoned('s1')],
    ['stale'],
  ],
  [
    'a counter that counts twice',
    COUNTERS.slice(0, 1),
    [counts('s1', '1'), wrote({ COUNT: '2', TRAIL: 'TRAIL 2 by s1' }), filed('s1')],
    ['duplicated'],
  ],
  ["a merge that erases a person's edit", ONE, [remarks, wrote({ A: 'A by s1', REMARK: '' }), filed('s1')], ['stale']],
  [
    "a merge that undoes a person's edit",
    [edit('s1', 'B')],
    [byHand, wrote({ A: SEEDED.A, B: 'B by s1' }), filed('s1')],
    ['stale'],
  ],
  [
    "a counter that misses a person's edit",
    COUNTERS.slice(0, 1),
    [recounts, counts('s1', '1'), filed('s1')],
    ['stale'],
  ],
  ['a value that nobody asked for', ONE, [sets('s1'), wrote({ B: 'junk' }), filed('s1')], ['corrupted']],
  ['an erased value', ONE, [wrote({ A: 'A by s1', STATE: '' }), filed('s1')], ['lost']],
  ['a value that was never written', ONE, [filed('s1')], [FALSE, 'lost']],
  ['the later edit yielding', EDITS, [sets('s1'), filed('s1'), superseded('s2')], [FALSE, 'lost']],
  ['yielding to one that never wrote', EDITS, [blocked('s2'), superseded('s1'), ...abandoned('s2')], [FALSE, 'lost']],
  ['a submission that stays blocked', ONE, [blocked('s1', 'worker-error')], ['lost']],
  ['a submission that fails by itself', ONE, [reported('s1', 'failed')], ['lost']],
  ['a submission without a report', ONE, [], ['lost']],
  ['a scenario that stopped', ONE, [sets('s1'), filed('s1'), { type: 'stopped', reason: 'timeout' }], ['lost']],
  [
    'a counter that is overtaken although nothing stopped it',
    NUMBERING,
    [renames, counts('s2', '1'), filed('s2'), blocked('s1', 'origin-changed'), ...abandoned('s1')],
    ['lost'],
  ],
  ['yielding without a warning', EDITS, [sets('s2'), filed('s1'), filed('s2')], [FALSE]],
  ['a warning on the wrong step', EDITS, [sets('s2'), superseded('s1', 'A', 'writeMapFields'), filed('s2')], [FALSE]],
  ['a warning about a value that stands', ONE, [sets('s1'), superseded('s1')], [FALSE]],
  [
    'a superseded key that is listed as written',
    EDITS,
    [
      sets('s2'),
      superseded('s1', 'A', 'setAttributes', { steps: [{ step: 'setAttributes', written: ['A'] }] }),
      filed('s2'),
    ],
    [FALSE],
  ],
  ['filed before the write', ONE, [filed('s1'), sets('s1')], [FALSE]],
  [
    'filed with a step left',
    ONE,
    [sets('s1'), filed('s1', { steps: [{ step: 'reindex', status: 'pending' }] })],
    [FALSE],
  ],
  ['a status that lacks its warning', ONE, [sets('s1'), reported('s1', 'filed-with-warnings')], [FALSE]],
  [
    'a name that the folder never had',
    ONE,
    [sets('s1'), filed('s1', { sord: { name: 'g', path: '¶Shared¶g' } })],
    [FALSE],
  ],
  ['a second time of acceptance', ONE, [sets('s1'), filed('s1'), filed('s1', { submittedAt: '2030-01-01' })], [FALSE]],
  ['a rejection without a cause', DECISIONS.slice(0, 1), [reported('s1', 'rejected')], [FALSE]],
  ['a rejection after a write', DECISIONS.slice(0, 1), [decides('s1', 'approve'), reported('s1', 'rejected')], [FALSE]],
  [
    'origin-changed before any write',
    COUNTERS,
    [blocked('s1'), counts('s2', '1'), filed('s2'), blocked('s1', 'origin-changed'), ...abandoned('s1')],
    [FALSE],
  ],
])('the audit finds %s', (_, intents, events, faults) => {
  expect(faultsOf(replay(intents, events))).toEqual(faults);
});

test.each([
  ['', 'lost'],
  [SEEDED.A, 'stale'],
  ['junk', 'corrupted'],
])('an archive that ends with "%s" instead of the last write has a value that is %s', (A, fault) => {
  expect(faultsOf(replay(ONE, [sets('s1'), filed('s1')], { A }))).toEqual([fault]);
});

test("an archive that ends without a person's edit has a stale value", () => {
  expect(faultsOf(replay(ONE, [remarks, sets('s1'), filed('s1')], { REMARK: '' }))).toEqual(['stale']);
});

test('a list of rows is one value, so a mixture of two lists is corrupted', () => {
  const rows = new CaseBuilder(1, new SeededRandom('test'), 2);
  const [first, second] = [rows.edit(['ITEMS']), rows.edit(['ITEMS'])].map(({ id, sets }) => ({
    id,
    sets: { ITEMS: sets.ITEMS },
  }));
  const ofGeneration2 = wrote({ mask: MASKS[2] }, PERSON);
  const yields = [ofGeneration2, wrote(second.sets), filed('s2'), superseded('s1', 'ITEMS')];
  const sound = replay([first, second], yields);
  expect([sound.faults, sound.situations.get('a list of rows superseded')]).toEqual([[], 1]);

  const mixture = wrote({ ITEMS: `${second.sets.ITEMS} ¶ ${first.sets.ITEMS}` });
  expect(faultsOf(replay([first, second], [...yields, mixture]))).toEqual(['corrupted']);
});
