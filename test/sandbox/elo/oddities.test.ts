import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { READINGS, SandboxError, startSandbox } from '../../../sandbox/elo';
import { SEED, scratchFolder, start } from './helpers';

test('each reading changes exactly one switch', async () => {
  const { oddities } = (await start()).sandbox;
  const defaults = { ...oddities };
  for (const reading of READINGS) {
    Object.assign(oddities, defaults, reading.oddities);
    const changed = Object.keys(defaults).filter((name) => String(oddities[name]) !== String(defaults[name]));
    expect(changed, reading.name).toHaveLength(1);
  }
  expect(new Set(READINGS.map((reading) => JSON.stringify(reading.oddities))).size).toBe(READINGS.length);
});

test('the manual names every switch', async () => {
  const manual = readFileSync(join(__dirname, '../../../docs/sandbox.md'), 'utf8');
  const names = Object.keys((await start()).sandbox.oddities);
  expect(names.filter((name) => !manual.includes(`\`${name}\``))).toEqual([]);
});

test('a switch is set in the seed, in the options and over HTTP', async () => {
  const seed = join(scratchFolder(), 'seed.yml');
  const switches = "{ padsDates: false, decimalSeparator: ',', copyDelayMs: 5, onExistingGuid: update }";
  writeFileSync(seed, `users: [{ name: a, password: b }]\noddities: ${switches}`);
  const { sandbox } = await start({ seed, oddities: { copyDelayMs: 7 } });
  const send = (method, body) =>
    fetch(new URL('/sandbox/oddities', sandbox.url), {
      method,
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(body),
    });
  const seeded = await (await send('GET')).json();
  expect(seeded).toMatchObject({ padsDates: false, padsNumbers: true, decimalSeparator: ',', copyDelayMs: 7 });
  expect(sandbox.onExistingGuid).toBe('update');

  const refused = await send('POST', { padsDates: true, balancer: 'on' });
  expect([refused.status, (await refused.json()).error]).toEqual([400, expect.stringMatching(/balancer.*"cookie"/)]);
  expect(sandbox.oddities).toEqual(seeded);
  await send('POST', { padsDates: true, balancer: 'cookie' });
  expect(sandbox.oddities).toEqual({ ...seeded, padsDates: true, balancer: 'cookie' });
  await send('DELETE');
  expect(sandbox.oddities).toEqual(seeded);
});

test.each([
  [{ emptyJobReplies: true }, '"emptyJobReplies"'],
  [{ emptyJobReply: 'perhaps' }, 'emptyJobReply: expected true or false'],
  [{ proxy: 'gate' }, 'proxy: expected user:password'],
  [{ discardedWrites: ['alive'] }, 'discardedWrites[0]'],
])('%j is refused', async (oddities, message) => {
  const { sandbox } = await start();
  expect(() => Object.assign(sandbox.oddities, oddities)).toThrow(message);
  await expect(startSandbox({ seed: SEED, oddities })).rejects.toThrow(SandboxError);
});

test('getConstants names the errors whose numbers are not published, and the modes', async () => {
  const { IXEXCEPTION, ...constants } = await (await start()).call('getConstants');
  const codes = ['TIMEOUT', 'AUTHENTICATION_FAILED', 'PROHIBITED_OPERATION'].map((name) => IXEXCEPTION[name]);
  expect(codes).toEqual([7301, 7302, 7303]);
  expect(constants).toMatchObject({
    SEARCH_MODE: { ONE_TERM: { bset: '2' }, bsetOR: '1' },
    LOCK: { IF_FREE: { bset: '4' }, SORD: { bset: '8' } },
    SORD: { mbOnlyUnlock: { bset: '0' }, mbLockId: '262144' },
    DOC_MASK_LINE: { TYPE_AZ: 3003, TYPE_THES: 3007, TYPE_DUMMY: 3017 },
  });
});
