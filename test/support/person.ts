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
  return {
    async set(id, values) {
      const sord = await elo.lockSord(ix, id);
      const attributes = Object.entries(values).map(([key, value]) => ({ key, values: value ? [value].flat() : [] }));
      await elo.writeAttributes(ix, sord, await elo.readMask(ix, sord.mask), attributes);
    },
    lock: (id) => elo.lockSord(ix, id),
    unlock: async (id) => elo.unlockIfOwn(ix, await elo.readSord(ix, id), name),
    setMap: (id, key, value) => elo.writeMap(ix, id, { domain: 'objekte', type: 'string', entries: [{ key, value }] }),
    rename: async (id, name) => elo.updateSord(ix, { ...(await elo.readSord(ix, id)), name }, 'name'),
    move: async (id, ...path) => elo.moveSord(ix, id, await elo.ensurePath(ix, path)),
    delete: (id) => elo.deleteSord(ix, id),
  };
}
