import { onTestFinished } from 'vitest';
import { probe } from '../../diagnostics/probe';
import { startSandbox } from '../../sandbox/elo';

export const PASSWORD = 'top-secret';

const GENERATION_1 = {
  name: 'CASE',
  table: true,
  fields: [
    'TITLE',
    { key: 'CODE', max: 3 },
    { key: 'STAGE', onlyBuzzwords: true },
    { key: 'CLERK', type: 'user' },
    { key: 'PARENT', type: 'relation' },
    { key: 'DUE', type: 'isoDate' },
    { key: 'OLD_DUE', type: 'date' },
    { key: 'PRICE', type: 'numberF2', max: 6 },
    ...['number', 'numberF0', 'numberF6', 'integer', 'long', 'float', 'double'].map((type) => ({
      key: type.toUpperCase(),
      type,
    })),
  ],
};

const typed = (...types) => types.map((type) => ({ key: type.toUpperCase(), type }));
const GENERATION_2 = {
  name: 'SHOP.ORDER',
  generation: 2,
  aspects: [
    {
      name: 'HEAD',
      cardinality: 'MANDATORY',
      fields: [
        ...typed('text', 'isoDate', 'isoDateTime', 'time', 'user', 'relation'),
        { key: 'STAGE', type: 'status', keywordList: 'STAGE' },
      ],
    },
    { name: 'ITEMS', cardinality: 'MANDATORY_MANY', fields: typed('text', 'integer', 'double', 'fixedPoint') },
  ],
};

/** A sandbox with a folder ¶Tests, and an account that is no administrator. */
export async function startSite({ oddities, rights, mask, access, seed } = {}) {
  const sandbox = await startSandbox({
    seed: {
      users: [
        { name: 'admin', password: 'x', administrator: true },
        { name: 'svc', password: PASSWORD, rights: { workflowController: true, ...rights } },
      ],
      masks: [{ ...GENERATION_1, ...mask }, GENERATION_2],
      keywordLists: { STAGE: ['New', 'Done'] },
      workflows: ['Approval', { name: 'Quick', finishesAtOnce: true }],
      objects: [
        { path: '¶Tests', access },
        { path: '¶Tests¶Payroll', mask: 'CASE', attributes: { TITLE: 'Salaries' } },
      ],
      oddities,
      ...seed,
    },
  });
  onTestFinished(() => sandbox.close());
  const before = sandbox.snapshot();
  const isNew = ({ id }) => !before.some((object) => object.id === id);

  return {
    sandbox,
    before,
    /** The objects that were there before the probe, as they are now. */
    others: () => sandbox.snapshot().filter((object) => !isNew(object)),
    made: () => sandbox.snapshot().filter(isNew),
    /** The names of the objects that are alive, locked or in a running workflow. */
    leftBehind: () =>
      sandbox
        .snapshot()
        .filter(isNew)
        .filter(({ deleted, lockedBy, workflows }) => !deleted || lockedBy || workflows.some((flow) => !flow.finished))
        .map(({ name }) => name),
    async run(options = {}, settings = {}) {
      const connection = {
        id: 'archive',
        url: sandbox.url,
        username: 'svc',
        password: PASSWORD,
        timeoutMs: 60_000,
        maxConcurrentRequests: 4,
        authentication: 'auto',
        sendClientInfo: true,
        upload: 'multipart',
        decimalSeparator: '.',
        ...settings,
      };
      const results = await probe(connection, { within: ['Tests'], ...options });
      const withStatus = (wanted) => results.filter(({ status }) => status === wanted);
      return {
        results,
        check: (id) => results.find((result) => result.id === id),
        failed: withStatus('fails').map(({ id }) => id),
        skipped: withStatus('skipped').map(({ id }) => id),
      };
    },
  };
}
