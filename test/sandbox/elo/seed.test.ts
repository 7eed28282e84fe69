import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readSeed, SandboxError, startSandbox } from '../../../sandbox/elo';
import { SEED, scratchFolder, start } from './helpers';

function seedFile(content) {
  const file = join(scratchFolder(), 'seed.yml');
  writeFileSync(file, content);
  return file;
}

const USERS = 'users: [{ name: jörg, password: 0123 }]\n';
const withAspects = (aspects) => `${USERS}masks: [{ name: A, generation: 2, aspects: [${aspects}] }]\n`;

test('the example seed', async () => {
  const { sandbox } = await start({ seed: join(__dirname, '../../../examples/sandbox.yml') });
  expect(sandbox.url).toBe(`http://127.0.0.1:${sandbox.port}/ix-Sandbox`);
  expect(sandbox.tree()).toContain(
    [
      '   └─ Service call  [SERVICE_CALL]',
      '      │  TEAM = Field service',
      '      ├─ Photos  [Ordner]',
      '      └─ Checklist  [Freie Eingabe, txt, 16 bytes]',
    ].join('\n'),
  );
});

test.each([
  ['UTF-8 with a BOM', Buffer.from(`\uFEFF${USERS}`)],
  ['UTF-16LE', Buffer.from(`\uFEFF${USERS}`, 'utf16le')],
  ['UTF-16BE', Buffer.from(`\uFEFF${USERS}`, 'utf16le').swap16()],
])('%s is read, and scalars keep their spelling', (_, content) => {
  expect(readSeed(seedFile(content)).users).toEqual([{ name: 'jörg', password: '0123' }]);
});

test('typed settings, empty sections, odd keys and parents that are described later', async () => {
  const { sandbox } = await start({
    seed: seedFile(`${USERS}workflows:
masks: [{ name: M, for: folder, fields: [__proto__, { key: N, max: 4 }] }]
objects:
  - { path: ¶A¶B, deleted: true }
  - { path: ¶A, mask: M, desc: 1e3, attributes: { __proto__: [x, no], N: 1.50 } }`),
  });
  const [a, b, ...rest] = sandbox.snapshot();
  expect([a.mask, a.desc, b.deleted, rest]).toEqual(['M', '1e3', true, []]);
  expect(JSON.stringify(a.attributes)).toBe('{"__proto__":["x","no"],"N":["1.50"]}');
});

test.each([
  ['users: [', 'Cannot read the seed'],
  ['users: []', 'at least one user'],
  [`${USERS}mask: []`, '"mask"'],
  [`${USERS}masks: [{ name: A }, { name: a }]`, 'masks[1]: "a" appears twice'],
  [`${USERS}masks: [{ name: A, fields: [{ key: K, type: money }] }]`, 'masks[0].fields[0].type'],
  [`${USERS}objects: [{ path: A/B }]`, 'objects[0].path: expected a path such as ¶A¶B'],
  [`${USERS}objects: [{ path: ¶A, mask: NONE }]`, 'Cannot create ¶A: The mask "NONE" was not found'],
  [`${USERS}objects: [{ path: ¶A, attributes: { K: v } }]`, 'has no field K'],
  [`${USERS}masks: [{ name: A, fields: [K, k] }]`, '"k" appears twice'],
  [`${USERS}masks: [{ name: A, fields: [{ key: K, id: 51 }] }]`, 'expected 0 to 49'],
  [`${USERS}masks: [{ name: A, table: false, fields: [{ key: K, type: long }] }]`, 'is no table'],
  [`${USERS}masks: [{ name: A, fields: [{ key: K, access: { bob: R } }] }]`, '"bob", who is no user or group'],
  [`${USERS}masks: [{ name: A, fields: [{ key: K, allowedMasks: [B] }] }]`, 'an unknown mask, B'],
  [`${USERS}masks: [{ name: A, filingRule: '¶{K}' }]`, 'has no field K'],
  [`${USERS}masks: [{ name: A, onCreate: { set: { K: v } } }]`, 'has no field K'],
  [`${USERS}masks: [{ name: A, aspects: [{ name: P }] }]`, 'need "generation: 2"'],
  [`${USERS}masks: [{ name: A, generation: 2, extends: Ordner }]`, 'only an earlier generation 2 mask'],
  [`${USERS}masks: [{ name: A, generation: 2, aspects: [{ name: P, aspect: X }] }]`, 'X needs its fields'],
  [withAspects('{ name: P, aspect: X, fields: [K] }, { name: Q, aspect: X, fields: [L] }'), 'different fields'],
  [withAspects('{ name: P, fields: [{ key: K, keywordList: L }] }'), 'unknown keyword list, L'],
  [withAspects('{ name: P, fields: [{ key: K, type: integer, default: x }] }'), 'not a 32-bit integer'],
  [`${withAspects('{ name: P }')}objects: [{ path: ¶A, mask: A, aspects: { Q: [] } }]`, 'no association Q'],
  [`${withAspects('{ name: P }')}objects: [{ path: ¶A, mask: A, aspects: { P: [{ K: v }] } }]`, 'has no line K'],
  [`${withAspects('{ name: P }')}objects: [{ path: ¶A, mask: A, aspects: { P: [{}, {}] } }]`, 'only one row'],
  [`${USERS}groups: [{ name: G, members: [bob] }]`, '"bob", who is no user'],
  [`${USERS}workflows: [{ name: W, participants: [bob] }]`, '"bob", who is no user or group'],
  ['users: [{ name: a, password: b, id: 0 }, { name: c, password: d, id: 0 }]', 'c cannot get the id 0'],
  [`${USERS}oddities: { padsNumber: false }`, 'oddities: Unrecognized key: "padsNumber"'],
])('a bad seed names its fault: %s', async (content, message) => {
  const error = await startSandbox({ seed: seedFile(content) }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(SandboxError);
  expect(error.message).toContain(message);
});

test('a missing seed, a taken port and an unusable data folder', async () => {
  const { sandbox } = await start();
  await expect(startSandbox({ seed: join(scratchFolder(), 'none.yml') })).rejects.toThrow(SandboxError);
  await expect(startSandbox({ seed: SEED, port: sandbox.port })).rejects.toThrow(`port ${sandbox.port}: it is in use`);
  await expect(startSandbox({ seed: SEED, dataDir: seedFile('') })).rejects.toThrow(SandboxError);
});

test('addMask takes effect at once, and addObjects is all or nothing', async () => {
  const { sandbox, create, paths } = await start();
  expect(() => sandbox.addObjects([{ path: '¶A' }, { path: '¶B', mask: 'LATER' }])).toThrow(SandboxError);
  sandbox.addMask({ name: 'LATER', fields: ['K'] });
  await create({ name: 'C' }, 'LATER');
  expect(paths().slice(4)).toEqual(['¶C']);
});
