import { describe, expect, onTestFinished, test } from 'vitest';
import { openEloConnection, readMap, writeMap } from '../../../adapters/elo';
import { readReply } from '../../../adapters/elo/replies';
import { startSandbox } from '../../../sandbox/elo';
import { startEloGateway } from '../../support/elo-gateway';

const WRITES = 'checkinSord checkinDocEnd checkinMap copySord processTrees deleteSord startWorkFlow'.split(' ');
const OTHERS =
  `alive login logout getConstants checkoutDocMask checkoutSord checkoutDoc createSord createDoc changeSordMask
  checkinSordPath checkoutMap findFirstSords findNextSords findFirstWorkflows findNextWorkflows findClose queryJobState
  collectJobStates`.split(/\s+/);
const MAY_BE_EMPTY = 'alive logout checkinMap findClose processTrees queryJobState collectJobStates'.split(' ');
const read = (method, body) => readReply(method, Buffer.from(body));

async function connectThroughGateway() {
  const sandbox = await startSandbox({ seed: { users: [{ name: 'svc', password: 'top-secret' }] } });
  onTestFinished(() => sandbox.close());
  const gateway = await startEloGateway(sandbox.url);
  const elo = openEloConnection({
    id: 'archive',
    url: gateway.url,
    username: 'svc',
    password: 'top-secret',
    timeoutMs: 60_000,
    maxConcurrentRequests: 4,
    authentication: 'basic',
  });
  onTestFinished(() => elo.close());
  const ix = elo.for({});
  await ix.constants();
  return { ix, answers: gateway.answers, id: sandbox.addObjects([{ path: '¶Case' }])[0] };
}

test.each([
  '{"status":"blocked"}',
  '{"result":1,"status":"blocked"}',
  '{"exception":"Forbidden","status":403}',
  '{"exception":{"status":"blocked"}}',
  '{"result":"blocked"}',
  '{"result":0}',
  '{"result":[{"status":"blocked"}]}',
  '[]',
  'true',
  'null',
  '',
])('%j is no answer to any method, and leaves a write in doubt', async (body) => {
  const { ix, answers } = await connectThroughGateway();
  for (const method of [...WRITES, ...OTHERS]) {
    answers.set(method, body);
    await expect(ix.call(method, {}), method).rejects.toMatchObject({
      kind: 'unavailable',
      message: expect.stringContaining(`answered ${method} with something other than ELO's reply`),
      mayHaveWritten: WRITES.includes(method),
    });
  }
});

test('an empty reply passes only where ELO sends one, and a foreign object only where a second call follows', () => {
  const passing = (body) => [...WRITES, ...OTHERS].filter((method) => 'result' in read(method, body)).sort();
  expect(passing('{}')).toEqual(MAY_BE_EMPTY.toSorted());
  expect(passing('{"result":{"status":"blocked"}}')).toEqual(['checkoutSord']);
});

test("ELO's own variations pass, with every member", () => {
  const sord = { id: '7', guid: '(A)', aclItems: [{ id: 1 }] };
  expect(read('checkoutSord', JSON.stringify({ result: { sord } }))).toEqual({ result: { sord } });
  expect(read('checkinSord', '{"result":"4711","exception":null}')).toEqual({ result: '4711' });
  expect(read('deleteSord', '{"result":false}')).toEqual({ result: false });
  expect(read('alive', '{"exception":{"message":"[ELOIX:2001]"}}')).toHaveProperty('exception');
});

describe.each(['string', 'blob'])('a map of type %s', (type) => {
  const map = (value) => ({ domain: 'objekte', type, entries: [{ key: 'CITY', value }] });

  test('is read back, since a gateway\'s "{}" looks like ELO\'s', async () => {
    const { ix, answers, id } = await connectThroughGateway();
    await writeMap(ix, id, map('Graz'));
    answers.set('checkinMap', '{}');
    for (const value of ['Linz', ''])
      await expect(writeMap(ix, id, map(value))).rejects.toMatchObject({
        code: 'elo-write-unconfirmed',
        mayHaveWritten: true,
      });
    answers.set('checkoutMap', '{}');
    await expect(writeMap(ix, id, map('Linz'))).rejects.toMatchObject({ kind: 'unavailable', mayHaveWritten: true });
  });
});

test("a gateway's page is not taken for a blob's text", async () => {
  const { ix, answers, id } = await connectThroughGateway();
  await writeMap(ix, id, { domain: 'objekte', type: 'blob', entries: [{ key: 'NOTE', value: '{"a":1}' }] });
  answers.set('getstream', '{"status":"blocked"}');
  await expect(readMap(ix, id, 'objekte', () => true)).rejects.toMatchObject({ code: 'elo-unreachable' });
});
