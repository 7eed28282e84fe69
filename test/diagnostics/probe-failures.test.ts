import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { packageFile } from '../../adapters/package-files';
import { CHECK_IDS } from '../../diagnostics/probe';
import { startSite } from '../support/probe';

const NONE = 'No setting of Pilcrow';
const odd = (oddities) => ({ oddities });
const CASE = { mask: 'CASE' };

/** A sandbox, the probe's options, and all the checks that fail there, each with words of its remedy. */
const SITES = [
  [odd({ proxy: 'gate:keeper' }), {}, { login: 'proxyUsername' }],
  [odd({ missingConstants: ['DOC_MASK'] }), {}, { constants: NONE }],
  [{ access: { svc: 'R' } }, {}, { 'create-folder': 'permissions R, W and L' }],
  [odd({ ignoresFolderGuid: true }), {}, { 'folder-guid': 'do not go live' }],
  [odd({ ignoresDocumentGuid: true }), {}, { 'document-guid': 'do not go live' }],
  [
    odd({ doublesExistingGuid: true }),
    {},
    { 'repeated-folder-guid': 'settleTime', 'repeated-document-guid': 'settleTime' },
  ],
  [odd({ doublesPaths: true }), {}, { paths: NONE }],
  [odd({ emptyIndex: true }), CASE, { 'name-search': 'sourcePath', 'index-search': 'searchParams' }],
  [odd({ balancer: 'round-robin' }), {}, { 'paged-search': 'one Indexserver', blobs: 'one Indexserver' }],
  [odd({ brokenMultipart: true }), {}, { upload: 'temporary' }],
  [odd({ cutsFilesAt: 65_536 }), {}, { download: 'temporary' }],
  [odd({ replacesMaps: true }), {}, { maps: NONE }],
  [odd({ copyLeavesOut: ['documents'] }), {}, { copy: 'sourcePath' }],
  [odd({ copyLeavesOut: ['maps'] }), {}, { 'copy-maps': 'map domains' }],
  [odd({ discardedWrites: ['checkoutSord'] }), {}, { lock: NONE }],
  [odd({ lockNamePrefix: 'CORP\\' }), {}, { 'lock-name': 'username' }],
  [odd({ refusesOwnLock: true }), {}, { 'lock-again': 'administrator' }],
  [odd({ ignoresUnlock: 'with-members' }), {}, { 'unlock-by-check-in': 'stay locked' }],
  [odd({ ignoresUnlock: 'alone' }), {}, { 'unlock-alone': 'stay locked', 'clean-up': 'by hand' }],
  [odd({ writesAllMembers: true }), {}, { 'narrow-check-in': 'UPDATE' }],
  [odd({ cutsTextAt: 100 }), {}, { 'name-limit': 'length', 'value-limit': 'length', 'map-limit': 'length' }],
  [odd({ stampOffsetMinutes: 60 }), {}, { timestamp: 'UTC' }],
  [odd({ stampOffsetMinutes: -300 }), {}, { timestamp: 'UTC' }],
  [{ rights: { changeMask: false } }, {}, { 'mask-change': 'FLAG_CHANGEMASK' }],
  [{ rights: { editPermissions: false } }, {}, { move: 'FLAG_EDITACL' }],
  [odd({ discardedWrites: ['copySord'] }), {}, { move: NONE }],
  [{ access: { svc: 'RWELP' } }, {}, { delete: 'FLAG_DELSTRUC', 'clean-up': 'by hand' }],
  [odd({ discardedWrites: ['deleteSord'] }), {}, { delete: NONE, 'clean-up': 'by hand' }],
  [{ mask: { onCreate: { set: { TITLE: 'By a script' } } } }, CASE, { 'mask-create': 'script' }],
  [
    odd({ ignoresFolderValues: true }),
    { mask: 'SHOP.ORDER' },
    { 'mask-create': 'script', numbers: 'script', dates: 'script', 'other-lines': 'script', 'aspect-rows': 'script' },
  ],
  [
    odd({ ignoresFolderValues: true }),
    CASE,
    { 'mask-create': 'script', numbers: 'script', dates: 'script', 'other-lines': 'script', 'decimal-separator': NONE },
  ],
  [{ mask: { fields: ['TITLE', { key: 'SECRET', access: { svc: '' } }] } }, CASE, { 'other-lines': 'read every line' }],
  [odd({ decimalSeparator: ',' }), CASE, { 'decimal-separator': 'decimalSeparator to ","' }],
  [{ rights: { workflowController: false } }, { workflow: 'Approval' }, { workflow: 'FLAG2_WF_CONTROLLER' }],
  [{ rights: { startWorkflow: false } }, { workflow: 'Approval' }, { workflow: 'FLAG_STARTWF' }],
  [odd({ discardedWrites: ['terminateWorkFlow'] }), { workflow: 'Approval' }, { 'clean-up': 'by hand' }],
];

test('each check has a sandbox under which it fails, and a row in the manual', () => {
  expect(new Set(SITES.flatMap(([, , remedies]) => Object.keys(remedies)))).toEqual(new Set(CHECK_IDS));
  const manual = readFileSync(packageFile('docs', 'probe.md'), 'utf8');
  const rows = manual.slice(manual.indexOf('| Check |')).match(/^\| `.*?` \|/gm);
  expect(rows.join().match(/[a-z-]+/g)).toEqual(CHECK_IDS);
});

test.each(SITES)('under %j, with %j, exactly these fail: %j', async (setting, options, remedies) => {
  const site = await startSite(setting);
  const { results, failed, check } = await site.run(options);

  expect(failed, JSON.stringify(results, null, 1)).toEqual(Object.keys(remedies));
  for (const [id, words] of Object.entries(remedies)) expect(check(id).detail.split(' Remedy: ')[1]).toContain(words);
  expect(results.map(({ id }) => id)).toEqual(CHECK_IDS);
  expect(site.others()).toEqual(site.before);
  expect(site.leftBehind().length > 0).toBe('clean-up' in remedies);
});

test.each([
  ['upload', { brokenMultipart: true }, { upload: 'temporary' }],
  ['decimal-separator', { decimalSeparator: ',' }, { decimalSeparator: ',' }],
  ['login', { proxy: 'gate:keeper' }, { proxyUsername: 'gate', proxyPassword: 'keeper' }],
])('the remedy mends %s', async (id, oddities, settings) => {
  const { check, failed } = await (await startSite({ oddities })).run(CASE, settings);
  expect(check(id).status).toBe('holds');
  expect(failed).toEqual([]);
});
