import { onTestFinished } from 'vitest';
import * as elo from '../../adapters/elo';
import { PERSON } from './stack';

/** Someone who edits the archive through ELO's protocol, as a client program would. */
export function personAt({ url }, { name, password } = PERSON) {
  const connection = elo.openEloConnection({
    id: 'person',
    url,
    username: name,
    password,
    timeoutMs: 30_000,
    maxConcurrentRequests: 1,
    authentication: 'basic',
  });
  onTestFinished(() => connection.close());
  const ix = connection.for({});

  /** Locks, changes and unlocks, as ELO's guide says. */
  async function edit(id, change) {
    const sord = await elo.lockSord(ix, id);
    const mask = await elo.readMask(ix, sord.mask);
    const values = Object.entries(change(elo.attributesOf(sord, mask)));
    const attributes = values.map(([key, value]) => ({ key, values: value ? [value].flat() : [] }));
    await elo.writeAttributes(ix, sord, mask, attributes);
  }

  return {
    set: (id, values) => edit(id, () => values),
    increment: (id, key) => edit(id, (values) => ({ [key]: String(Number(values[key][0] ?? 0) + 1) })),
    lock: (id) => elo.lockSord(ix, id),
    unlock: async (id) => elo.unlockIfOwn(ix, await elo.readSord(ix, id), name),
    setMap: (id, key, value) => elo.writeMap(ix, id, { domain: 'objekte', type: 'string', entries: [{ key, value }] }),
    rename: async (id, name) => elo.updateSord(ix, { ...(await elo.readSord(ix, id)), name }, 'name'),
    move: async (id, ...path) => elo.moveSord(ix, id, await elo.ensurePath(ix, path)),
    delete: (id) => elo.deleteSord(ix, id),
  };
}
