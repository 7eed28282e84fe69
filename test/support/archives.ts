// Files one scenario in many archives at once, so that each can meet another fault or behave in another way.
import { WorkflowNotFoundError } from '@temporalio/client';
import pLimit from 'p-limit';
import { readSeed, startSandbox } from '../../sandbox/elo';
import { contentOf } from './archive';
import { editAfterEachRead, VISITS } from './busy-person';
import { isLock } from './calls';
import { watchRequests } from './elo-interface';
import { SCENARIOS, TARGET } from './scenarios';
import { example, form, PERSON, useStack } from './stack';

/** No load on the machine uses this up, so a call fails only where it is struck. */
const PATIENT = { timeout: '2m', settleTime: '200ms' };
/** More would only wait for the processor, and waiting has its own costs: heartbeats, polls and timed-out tasks. */
const AT_ONCE = 8;
const base = readSeed(example('sandbox.yml'));
const HEAD = ['SUBJECT', { key: 'SINCE', type: 'isoDate' }, 'ISSUE', VISITS];
const ITEMS = ['SKU', { key: 'QTY', type: 'integer' }];

const SEED = {
  ...base,
  users: [...base.users, PERSON],
  workflows: [{ name: 'ExpenseApproval', renameTo: 'Renamed by its script' }],
  masks: [
    ...base.masks.map((mask) => ({ ...mask, fields: [...(mask.fields ?? []), VISITS] })),
    {
      name: 'CONTRACT',
      generation: 2,
      for: ['folder'],
      aspects: [
        { name: 'HEAD', cardinality: 'MANDATORY', fields: HEAD },
        { name: 'ITEMS', cardinality: 'OPTIONAL_MANY', fields: ITEMS },
      ],
    },
    {
      name: 'SCAN',
      generation: 2,
      for: ['document'],
      aspects: [{ name: 'PAGES', cardinality: 'MANDATORY', fields: ['A'] }],
    },
  ],
  objects: [
    ...base.objects,
    { path: '¶Templates¶Contract', mask: 'CONTRACT', aspects: { HEAD: [{ ISSUE: 'Sample' }] } },
    { path: '¶Templates¶Contract¶Terms', file: { name: 'terms.txt', text: 'Payable at once.' } },
  ],
};

function withAspects({ onSubmit, dialog, submission }) {
  const [{ path, maps }, ...children] = TARGET;
  const aspects = { HEAD: [{ ISSUE: 'Leak' }], ITEMS: [{ SKU: 'old', QTY: 1 }] };
  const values = { SINCE: '2026-03-14', ITEMS: ['A', 'B'].map((SKU) => ({ SKU, QTY: 2 })) };
  return {
    onSubmit: {
      ...onSubmit,
      mask: 'CONTRACT',
      fileMask: 'SCAN',
      ...(onSubmit.sourcePath && { sourcePath: '¶Templates¶Contract' }),
    },
    dialog: [...dialog, 'SINCE', { name: 'ITEMS', type: 'Hidden' }],
    submission: (key) => ({ ...submission(key), fields: { ...submission(key).fields, ...values } }),
    target: [{ path, maps, mask: 'CONTRACT', aspects }, ...children],
  };
}

const ALL_SCENARIOS = {
  ...SCENARIOS,
  ...Object.fromEntries(
    ['create', 'copy', 'update'].map((name) => [`${name} with aspects`, withAspects(SCENARIOS[name])]),
  ),
};

export const SCENARIO_NAMES = Object.keys(ALL_SCENARIOS);

export const isPilcrows = ({ user }) => user !== PERSON.name;

export function useArchives() {
  const stack = useStack();
  let runs = 0;

  async function configure({ onSubmit, dialog }, archives, { timeout, settleTime }) {
    await stack.editConfig((config) => {
      config.connections.connection = archives.map(({ id, sandbox, authentication }) => ({
        id,
        url: sandbox.url,
        username: 'pilcrow',
        password: 'sandbox',
        timeoutInSeconds: timeout,
        authentication,
      }));
      const mask = onSubmit.mask ?? 'EXPENSE';
      config.sources.source = archives.map(({ id }) => ({ id, conn: id, sourceSpecific: { mask } }));
      config.forms.form = archives.map(({ id }) => form(id, { ...onSubmit, connection: id, index: id }, dialog));
      config.section.sections = [];
      Object.assign(config.submissions, { settleTime, parallelUploads: 1 });
    });
  }

  /** Each archive has a connection of its own, and a thousand idle watches would keep Temporal busy. */
  function endLockWatch(connection) {
    return stack.temporal.workflow
      .getHandle(`lockWatch/${stack.env.PILCROW_TASK_QUEUE}/${connection}`)
      .terminate()
      .catch((error) => {
        if (!(error instanceof WorkflowNotFoundError)) throw error;
      });
  }

  async function fileIn(scenario, { id: formId, sandbox, prepare, meanwhile, isUndisturbed }) {
    const [key] = sandbox.addObjects(scenario.target ?? TARGET);
    const requests = watchRequests(sandbox);
    const fault = prepare?.(sandbox);
    const person = isUndisturbed ? undefined : editAfterEachRead(sandbox, isPilcrows);
    const { fields, attachments } = scenario.submission(key);
    const id = await stack.submit(formId, fields, { attachments });
    const [{ status, errors, warnings }, nextAttempt] = await Promise.all([
      stack.client.wait(id, { patient: true }),
      meanwhile?.(sandbox, fault, id),
    ]);
    const { edits = 0, lostEdits = 0 } = (await person?.stop()) ?? {};
    sandbox.faults.clear();
    await sandbox.faults.settled();
    requests.expectNoFaults();
    if (sandbox.calls.some((call) => isPilcrows(call) && isLock(call))) await endLockWatch(formId);
    // How often the person got to edit differs from run to run.
    const archive = JSON.parse(
      JSON.stringify(contentOf(sandbox), (name, value) => (name === VISITS ? undefined : value)),
    );
    return {
      calls: sandbox.calls.filter(isPilcrows),
      fired: fault?.fired,
      nextAttempt,
      edits,
      result: { status, errors, warnings, lostEdits, archive },
    };
  }

  /**
   * Files the scenario once for each set-up, side by side. A set-up's `prepare` returns its fault or gate, and its
   * `meanwhile` runs beside the submission. A person edits the folder all the while, unless it `isUndisturbed`.
   */
  async function fileInArchives(name, setUps, times = PATIENT) {
    const archives = await Promise.all(
      setUps.map(async (setUp) => ({ ...setUp, id: `run${++runs}`, sandbox: await startSandbox({ seed: SEED }) })),
    );
    const inTurn = pLimit(AT_ONCE);
    try {
      await configure(ALL_SCENARIOS[name], archives, times);
      return await Promise.all(archives.map((archive) => inTurn(fileIn, ALL_SCENARIOS[name], archive)));
    } finally {
      // After a failure, the rest must not run on into the next test.
      inTurn.clearQueue();
      await Promise.all(archives.map(({ sandbox }) => sandbox.close()));
    }
  }

  return { stack, fileInArchives };
}
