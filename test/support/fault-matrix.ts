import { describe, expect, test } from 'vitest';
import { FAULT_KINDS, readSeed, startSandbox } from '../../sandbox/elo';
import { contentOf } from './archive';
import { LONG_SETTLING, releaseAfterNextAttempt } from './gates';
import { SCENARIOS, scenarioForm, TARGET } from './scenarios';
import { example, useStack } from './stack';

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
const TIMEOUT = '1500ms';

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

/** Strikes each ELO call of these scenarios with each kind of fault, every time in an archive of its own. */
export function describeFaultMatrix(names) {
  const stack = useStack();
  const seed = readSeed(example('sandbox.yml'));
  let runs = 0;

  /**
   * Files the scenario once for each set-up, side by side. A set-up's `prepare` returns its fault or gate, and its
   * `meanwhile` runs beside the submission.
   */
  async function fileInArchives(name, setUps, settleTime = '200ms') {
    const archives = await Promise.all(
      setUps.map(async () => ({ id: `run${++runs}`, sandbox: await startSandbox({ seed }) })),
    );
    try {
      await stack.editConfig((config) => {
        config.connections.connection = archives.map(({ id, sandbox }, index) => ({
          id,
          url: sandbox.url,
          username: 'pilcrow',
          password: 'sandbox',
          timeoutInSeconds: TIMEOUT,
          authentication: setUps[index].authentication,
        }));
        config.sources.source = archives.map(({ id }) => ({ id, conn: id, sourceSpecific: { mask: 'EXPENSE' } }));
        config.forms.form = archives.map(({ id }) => scenarioForm(name, id, { connection: id, index: id }));
        config.section.sections = [];
        Object.assign(config.submissions, { settleTime, parallelUploads: 1 });
      });
      return await Promise.all(
        archives.map(async ({ id, sandbox }, index) => {
          const [key] = sandbox.addObjects(TARGET);
          const fault = setUps[index].prepare?.(sandbox);
          const { fields, attachments } = SCENARIOS[name].submission(key);
          const filing = stack.file(id, fields, { attachments });
          const [{ status, errors, warnings }, nextAttempt] = await Promise.all([
            filing,
            setUps[index].meanwhile?.(sandbox, fault),
          ]);
          sandbox.faults.clear();
          await sandbox.faults.settled();
          return {
            calls: sandbox.calls.map(({ method }) => method),
            fired: fault?.fired,
            nextAttempt,
            result: { status, errors, warnings, archive: contentOf(sandbox) },
          };
        }),
      );
    } finally {
      await Promise.all(archives.map(({ sandbox }) => sandbox.close()));
    }
  }

  // Each test files about forty submissions at once. One that timed out would go on and spoil the next one's configuration.
  describe.each(names)('%s', { timeout: 300_000 }, (name) => {
    const faultFree = {};
    async function reference(authentication) {
      faultFree[authentication] ??= (await fileInArchives(name, [{ authentication }]))[0];
      expect(faultFree[authentication].result.status).toBe('filed');
      return faultFree[authentication];
    }

    test.each(KINDS)('leaves the archive of a fault-free run when any one call meets %s', async (kind) => {
      const authentication = kind === 'expire-session' ? 'bearer' : 'basic';
      const { calls, result } = await reference(authentication);
      const strikes = calls
        .map((method, at) => ({ method, skip: calls.slice(0, at).filter((earlier) => earlier === method).length }))
        // How often a copy is polled depends on its speed.
        .filter(({ method, skip }) => method !== 'queryJobState' || skip === 0);
      const isLate = kind === 'late-write';
      const isLateWrite = ({ method }) => isLate && WRITES.includes(method);
      const setUps = strikes.map((strike, index) => ({
        authentication,
        prepare(sandbox) {
          sandbox.onExistingGuid = REACTIONS[index % REACTIONS.length];
          return isLate
            ? sandbox.faults.hold({ ...strike, reply: 'withhold' })
            : sandbox.faults.add({ kind, ...strike });
        },
        // Any other late call stays at its gate until the submission has ended.
        meanwhile: isLateWrite(strike) ? (sandbox, gate) => releaseAfterNextAttempt(stack, gate, sandbox) : undefined,
      }));
      const outcomes = await fileInArchives(name, setUps, isLate ? LONG_SETTLING : undefined);

      expect(strikes.length).toBeGreaterThan(5);
      for (const [index, { fired, nextAttempt, result: faulty }] of outcomes.entries()) {
        const strike = strikes[index];
        expect({ fired, ...faulty }, JSON.stringify(strike)).toEqual({ fired: 1, ...result });
        if (isLateWrite(strike)) expect(nextAttempt, JSON.stringify(strike)).toBe('waited');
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
