import { expect, test } from 'vitest';
import { PERSON } from '../../scripts/chaos/archive';
import { auditLocks } from '../../scripts/chaos/audit-locks';
import { Findings } from '../../scripts/chaos/findings';

const at = (second, event) => ({ time: new Date(second * 1000).toISOString(), ...event });
const locks = (second, user = 'pilcrow') => at(second, { type: 'lock', user, holder: user });
const unlocks = (second, user = 'pilcrow') => at(second, { type: 'lock', user, holder: null });
const requests = (second, purpose, user = 'pilcrow') => at(second, { type: 'requested', user, purpose });
const terminated = at(1, { type: 'interrupted', how: 'terminated' });
const OUTAGE = { from: 105_000, to: 112_000 };

function replay(events) {
  const findings = new Findings();
  auditLocks('¶f', events, { idleMs: 20_000, disruptions: [OUTAGE], recoveryMs: 15_000 }, findings);
  return findings;
}

test.each([
  ['a lock that is released in time', [locks(0), unlocks(20)], []],
  ['a step that keeps trying', [locks(0), requests(15, 'check-in'), requests(30, 'lock'), unlocks(45)], []],
  ['a lock that outlasts an outage', [locks(100), unlocks(142)], []],
  ['a person who keeps a lock for long', [locks(0, PERSON), requests(1, 'read'), unlocks(90, PERSON)], []],
  [
    'waiting for a person',
    [locks(0, PERSON), requests(1, 'lock'), unlocks(2, PERSON), locks(3), unlocks(4)],
    ["Pilcrow waited for a person's lock"],
  ],
  ['a release after a termination', [locks(0), terminated, unlocks(15)], ["a terminated run's lock was released"]],
  ['a check-in after a termination', [locks(0), terminated, at(2, { type: 'written' }), unlocks(2)], []],
])('the audit allows %s', (_, events, situations) => {
  const findings = replay(events);
  expect(findings.faults).toEqual([]);
  expect([...findings.situations.keys()]).toEqual(situations);
});

test.each([
  ["a person's lock that Pilcrow releases", [locks(0, PERSON), unlocks(1)], 'lock broken'],
  ["a person's lock that Pilcrow takes", [locks(0, PERSON), locks(1), unlocks(2)], 'lock broken'],
  ['a lock that is released too late', [locks(0), unlocks(21)], 'lock kept'],
  ['a long pause between two attempts', [locks(0), requests(21, 'lock'), unlocks(22)], 'lock kept'],
  ['a lock that only a person asks for', [locks(0), requests(15, 'lock', PERSON), unlocks(30)], 'lock kept'],
  ['a lock that outlasts an outage by too much', [locks(100), unlocks(143)], 'lock kept'],
  ['a late release long after an outage', [locks(200), unlocks(221)], 'lock kept'],
])('the audit finds %s', (_, events, fault) => {
  expect(replay(events).faults.map((found) => found.fault)).toEqual([fault]);
});
