import { createHash } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { type SandboxOptions, type Seed, startSandbox } from '../../../sandbox/elo';

export const ALL = { bset: '2196631817761587199' };
export const EDIT_ALL = { bset: '0', sordZ: ALL };

export const SEED: Seed = {
  users: [
    { name: 'admin', password: 'secret', administrator: true },
    { name: 'anna', password: 'a:b', lockAfterFailedLogins: 2 },
    { name: 'jörg', password: 'grüß' },
  ],
  masks: [
    {
      name: 'CONTRACT',
      for: ['folder'],
      fields: [
        'NO',
        { key: 'CODE', max: 3 },
        { key: 'DUE', type: 'isoDate' },
        { key: 'TOTAL', type: 'numberF2' },
        { key: 'COUNT', type: 'integer' },
      ],
    },
    { name: 'BOX', fields: ['SHELF', 'NO'] },
    { name: 'SCAN', for: ['document'] },
    { name: 'MODERN', generation: 2 },
  ],
  workflows: ['Approval', 'Review'],
  objects: [
    { path: '¶Template', mask: 'CONTRACT', attributes: { NO: '17' }, maps: { objekte: { A: '1', B: { blob: 'ü' } } } },
    { path: '¶Template¶Photos' },
    { path: '¶Template¶Photos¶Note', file: { name: 'note.txt', text: 'hello' } },
    { path: '¶Target' },
  ],
};

export const basic = (user = 'admin', password = 'secret') => ({
  authorization: `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`,
});

export const sha256 = (content) => createHash('sha256').update(content).digest('hex');

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'sandbox-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function client(url: string, headers: Record<string, string> = basic()) {
  const post = (method, body = {}, init = {}) =>
    fetch(`${url}/rest/IXServicePortIF/${method}`, { method: 'POST', headers, body: JSON.stringify(body), ...init });
  const call = async (method, body = {}) => {
    const response = await post(method, body);
    if (response.status !== 200) throw new Error(`HTTP ${response.status}`);
    const { result, exception } = await response.json();
    if (exception) throw new Error(exception);
    return result;
  };
  const template = async (method, parentId, maskId) =>
    (await call(method, { parentId, maskId, editInfoZ: EDIT_ALL })).sord;
  return {
    post,
    call,
    read: async (objId) => (await call('checkoutSord', { objId, editInfoZ: EDIT_ALL })).sord,
    create: async (members, maskId = 'CONTRACT') =>
      call('checkinSord', { sord: { ...(await template('createSord', 1, maskId)), ...members }, sordZ: ALL }),
    template,
    /** Reads an object, and checks it in with these members changed. */
    update: async (objId, members = {}) => {
      const { sord } = await call('checkoutSord', { objId, editInfoZ: EDIT_ALL });
      return call('checkinSord', { sord: { ...sord, ...members }, sordZ: ALL });
    },
    names: async (findByIndex, searchMode = 0) => {
      const findInfo = { findByIndex, findOptions: { searchMode: { bset: searchMode } } };
      return (await call('findFirstSords', { findInfo, max: 100, sordZ: ALL })).sords.map(({ name }) => name);
    },
    mask: (maskId) => call('checkoutDocMask', { maskId, docMaskZ: { bset: '72057594037927935' } }),
    newDocument: async (name) => ({ ...(await template('createDoc', 1, 'SCAN')), name }),
    copy: (options = {}, procInfo = {}) =>
      call('processTrees', {
        navigationInfo: { startIDs: ['ARCPATH:¶Template'] },
        procInfo: {
          desc: 'a copy',
          errorMode: 3,
          procCopyElements: {
            createMapping: true,
            copyOptions: { newParentId: 1, targetName: 'Copy', copyStructuresAndDocuments: true, ...options },
          },
          ...procInfo,
        },
      }),
  };
}

export async function start(options: Partial<SandboxOptions> = {}) {
  const sandbox = await startSandbox({ seed: SEED, ...options });
  onTestFinished(() => sandbox.close());
  return {
    sandbox,
    ...client(sandbox.url),
    anna: client(sandbox.url, basic('anna', 'a:b')),
    at: (path) => sandbox.snapshot().find((object) => object.path === path),
    paths: () => sandbox.snapshot().map(({ path }) => path),
  };
}

/** A sandbox with the usual users and only these parts of a seed. */
export const startWith = (seed: Partial<Seed>) => start({ seed: { users: SEED.users, ...seed } });

/** The member `objKeys`, from values by line id. */
export const keys = (values) => ({
  objKeys: Object.entries(values).map(([id, data]) => ({ id, data: [data].flat() })),
});

export const valuesIn = ({ objKeys }) => Object.fromEntries(objKeys.map(({ name, data }) => [name, data]));
