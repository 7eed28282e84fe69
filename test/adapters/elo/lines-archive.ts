import { onTestFinished } from 'vitest';
import { formatOptionsFor } from '../../../activities/submission/format-options';
import * as elo from '../../../adapters/elo';
import { mapAttributesToMask } from '../../../planning';
import { startSandbox } from '../../../sandbox/elo';

const USERS = [
  { name: 'admin', password: 'admin' },
  { name: 'svc', password: 'svc' },
  { name: 'Anna Berg', password: 'x', guid: '(0A0A0A0A-0000-0000-0000-00000000000A)' },
  { name: '4711', password: 'x' },
];

/** A sandbox, as an account sees it that is no administrator. */
export async function openArchive(seed, settings) {
  const sandbox = await startSandbox({ seed: { users: USERS, ...seed } });
  const connection = elo.openEloConnection({
    ...{ id: 'archive', url: sandbox.url, username: 'svc', password: 'svc', timeoutMs: 30_000 },
    ...{ maxConcurrentRequests: 4, authentication: 'basic', decimalSeparator: '.', ...settings },
  });
  onTestFinished(() => connection.close().finally(() => sandbox.close()));
  const ix = connection.for({});
  let count = 0;

  async function read(id) {
    const sord = await elo.readSord(ix, id);
    const mask = await elo.readMask(ix, sord.mask);
    return { sord, mask, attributes: elo.attributesOf(sord, mask) };
  }

  /** Checks and writes as a step does. Gives the problems' codes. */
  async function write(id, values) {
    const { sord, mask } = await read(id);
    const drafts = Object.entries(values).map(([key, value]) => ({ key, values: [value].flat() }));
    const { attributes, problems } = await mapAttributesToMask(drafts, mask, formatOptionsFor(ix, 'UTC', sord));
    if (problems.length === 0 && !elo.hasAttributes(sord, mask, attributes)) {
      const expected = elo.attributesOf(elo.withAttributes(sord, mask, attributes), mask);
      await elo.writeAttributes(ix, sord, mask, attributes);
      return { problems: [], expected };
    }
    return { problems: problems.map(({ code }) => code) };
  }

  return {
    sandbox,
    ix,
    read,
    write,
    add: (mask, attributes, rest) => sandbox.addObjects([{ path: `¶Folder ${++count}`, mask, attributes, ...rest }])[0],
    stored: (id) => sandbox.snapshot().find((object) => object.id === id),
    requests: (method) => sandbox.stats.requests[method] ?? 0,
  };
}
