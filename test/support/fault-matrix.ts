import { describe, expect, test } from 'vitest';
import { FAULT_KINDS } from '../../sandbox/elo';
import { isPilcrows, useArchives } from './archives';
import { isLock } from './calls';
import { releaseAfterNextAttempt } from './gates';
import { releaseLockAfterNextAttempt } from './late-lock';

// A delay is no fault, and half a copy has a test of its own.
const KINDS = FAULT_KINDS.filter((kind) => kind !== 'delay' && kind !== 'half-copy');
const REACTIONS = ['already-exists', 'database-error', 'update'];
const WRITES = [
  'checkinSord',
  'checkinDocEnd',
  'checkinMap',
  'copySord',
  'processTrees',
  'deleteSord',
  'startWorkFlow',
];

/** A late call has to time out. Should another, its submission may have to wait out the settling time. */
const LATE_TIMES = { timeout: '5s', settleTime: '30s' };

/** Each copy job stops after its first object, until the worker has been told that it runs and asks again. */
async function holdEachCopyUntilPolled({ faults }) {
  try {
    for (;;) {
      const job = faults.hold({ at: 'mid-copy' });
      await job.arrived();
      const secondPoll = faults.hold({ method: 'queryJobState', skip: 1 });
      await secondPoll.arrived();
      await job.release();
      await secondPoll.release();
    }
  } catch (error) {
    // The sandbox has closed.
    if (error.name !== 'AbortError') throw error;
  }
}

const typeOf = (call) => (isLock(call) ? 'lock' : call.method);

/** A reader cannot tell these from `drop-reply`, `bad-gateway-after` and `fail-before`. */
const FOR_WRITES_ONLY = ['refuse', 'bad-gateway', 'locked', 'timeout-after'];

/** Leaves out the strikes that differ in nothing from others, unless `PILCROW_FULL_MATRIX` is set. */
function isStruck(name, kind, call, earlierCalls) {
  if (process.env.PILCROW_FULL_MATRIX || isLock(call)) return true;
  const isRead = ![...WRITES, 'checkinSordPath'].includes(call.method);
  if (isRead && FOR_WRITES_ONLY.includes(kind)) return false;
  // From its maps on, a copy runs the steps of a new folder.
  if (isRead && name === 'copy' && earlierCalls.some(({ method }) => method === 'checkinMap')) return false;
  return !name.endsWith('with aspects') || ['checkoutAspect', 'checkinSord', 'checkinDocEnd'].includes(call.method);
}

/** Strikes each ELO call of these scenarios with each kind of fault, every time in an archive of its own. */
export function describeFaultMatrix(names) {
  const { stack, fileInArchives } = useArchives();

  /** A late write stays at its gate until the next attempt has shown what it does, any other late call until the end. */
  function releaseOf(call) {
    if (isLock(call)) return (_, gate, id) => releaseLockAfterNextAttempt(stack, gate, id);
    if (!WRITES.includes(call.method)) return undefined;
    return (sandbox, gate) =>
      releaseAfterNextAttempt(stack, gate, {
        get calls() {
          return sandbox.calls.filter(isPilcrows);
        },
      });
  }

  // Each test files about forty submissions. One that timed out would go on and spoil the next one's configuration.
  describe.each(names)('%s', { timeout: 300_000 }, (name) => {
    const faultFree = {};
    async function reference(authentication) {
      faultFree[authentication] ??= (await fileInArchives(name, [{ authentication, isUndisturbed: true }]))[0];
      expect(faultFree[authentication].result.status).toBe('filed');
      return faultFree[authentication];
    }

    test.each(KINDS)('leaves the archive of a fault-free run when any one call meets %s', async (kind) => {
      const authentication = kind === 'expire-session' ? 'bearer' : 'basic';
      const { calls, result } = await reference(authentication);
      const strikes = calls
        .map((call, at) => ({
          call,
          skip: calls.slice(0, at).filter((earlier) => typeOf(earlier) === typeOf(call)).length,
        }))
        // How often a copy is polled depends on its speed.
        .filter(
          ({ call, skip }, at) =>
            isStruck(name, kind, call, calls.slice(0, at)) && (call.method !== 'queryJobState' || skip === 0),
        );
      const isLate = kind === 'late-write';
      const setUps = strikes.map(({ call, skip }, index) => ({
        authentication,
        prepare(sandbox) {
          sandbox.onExistingGuid = REACTIONS[index % REACTIONS.length];
          const filter = { when: (other) => isPilcrows(other) && typeOf(other) === typeOf(call), skip };
          return isLate
            ? sandbox.faults.hold({ ...filter, reply: 'withhold' })
            : sandbox.faults.add({ kind, ...filter });
        },
        meanwhile: isLate ? releaseOf(call) : undefined,
      }));
      const outcomes = await fileInArchives(name, setUps, isLate ? LATE_TIMES : undefined);

      expect(strikes.length).toBeGreaterThan(
        FOR_WRITES_ONLY.includes(kind) ? 0 : name.endsWith('with aspects') ? 3 : 5,
      );
      for (const [index, { fired, nextAttempt, edits, result: faulty }] of outcomes.entries()) {
        const { call, skip } = strikes[index];
        const strike = `${typeOf(call)} ${skip}`;
        expect({ fired, ...faulty }, strike).toEqual({ fired: 1, ...result });
        expect(edits, strike).toBeGreaterThan(0);
        if (setUps[index].meanwhile) expect(nextAttempt, strike).toBe('waited');
      }
    });

    if (name !== 'copy') return;
    test('makes one whole tree, however ELO reports on a copy that stopped halfway or whose reply was lost', async () => {
      const { result } = await reference('basic');
      const oddities = [
        {},
        { emptyJobReply: true },
        { forgetFinishedJobs: true },
        { emptyJobReply: true, forgetFinishedJobs: true },
        { isSlow: true },
      ];
      const faults = [['half-copy'], ['drop-reply'], ['half-copy', 'drop-reply', 'half-copy']];
      const setUps = oddities.flatMap(({ isSlow, ...oddity }) =>
        faults.map((kinds) => ({
          prepare(sandbox) {
            Object.assign(sandbox.oddities, oddity);
            if (isSlow) holdEachCopyUntilPolled(sandbox);
            return kinds.map((kind) => sandbox.faults.add({ kind, method: 'processTrees' }))[0];
          },
        })),
      );
      for (const { fired, result: faulty } of await fileInArchives(name, setUps))
        expect({ fired, ...faulty }).toEqual({ fired: 1, ...result });
    });
  });
}
