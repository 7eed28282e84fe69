import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packageFile } from '../../adapters/package-files';
import { REMEDIES, remedyFor } from '../../contract/remedies';

const read = (...path) => readFileSync(packageFile(...path), 'utf8');
const codesIn = (text) => [...text.matchAll(/`([a-z][a-z\d-]+)`/g)].map(([, code]) => code);
const rowsOf = (page, heading) =>
  read('docs', page)
    .split(`## ${heading}\n`)[1]
    .split('\n## ')[0]
    .split('\n')
    .filter((line) => line.startsWith('| `'))
    .map((line) => line.slice(2, -2).split(' | '));

const FOLDERS = ['activities', 'adapters/elo', 'adapters/blobs', 'workflows/submission'];
const RAISED = [
  /(?:permanentFailure|new BlobError|giveUp|notYet)\(\s*'([a-z\d-]+)'/g,
  /(?:new EloError\(\s*|\[)'(?:permanent|unspecific|unavailable)',\s*'([a-z\d-]+)'/g,
  /new NotConfiguredError\(\s*(?:\w+|\{.*\}),\s*'([a-z\d-]+)'/g,
  /kind: [^,]+, code: '([a-z\d-]+)'/g,
  /const [A-Z_]+ = '(elo-[a-z-]+|worker-error)'/g,
];
/** These match, but no submission that needs attention has them. */
const OTHERS = ['abandoned', 'holder-at-work', 'elo-lock-kept', 'elo-approved'];

test('every code that can block or hold up a submission has a remedy of its own', () => {
  const sources = FOLDERS.flatMap((folder) =>
    readdirSync(packageFile(folder), { recursive: true })
      .filter((file) => file.endsWith('.ts') && !/^(notifications|alerts)/.test(file))
      .map((file) => read(join(folder, file))),
  ).join('\n');
  const raised = RAISED.flatMap((pattern) => [...sources.matchAll(pattern)].map(([, code]) => code));
  expect(raised).toEqual(
    expect.arrayContaining(['elo-locked', 'elo-busy', 'blob-missing', 'form-removed', 'worker-busy']),
  );

  const ofLines = rowsOf('line-types.md', 'Codes').flatMap(([cell]) => codesIn(cell));
  const lacking = [...raised, ...ofLines].filter((code) => remedyFor(code) === remedyFor('unheard-of'));
  expect(lacking.filter((code) => !OTHERS.includes(code))).toEqual([]);
});

test("the operator's guide has the same codes and remedies", () => {
  const plain = (text) => text.replace(/\[(.*?)\]\(.*?\)/g, '$1').replace(/[`"]/g, '');
  const documented = rowsOf('operations.md', 'Codes').map(([codes, , remedy]) => [codesIn(codes), plain(remedy)]);
  expect(documented).toEqual(REMEDIES.map(([codes, remedy]) => [codes, plain(remedy)]));
});

test('no code has two remedies', () => {
  const codes = REMEDIES.flatMap(([listed]) => listed);
  expect(codes).toEqual([...new Set(codes)]);
});
