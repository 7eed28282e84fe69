import { execFileSync, execSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { RELEASES } from './releases';

export const REPOSITORY = join(__dirname, '..', '..');
const CACHE = join(REPOSITORY, '.pilcrow', 'releases');

export const folderOf = (version) => join(CACHE, RELEASES[version]);

export default function buildReleases() {
  for (const version of Object.keys(RELEASES)) if (!existsSync(folderOf(version))) build(version);
}

function build(version) {
  const commit = RELEASES[version];
  if (spawnSync('git', ['cat-file', '-e', `${commit}^{commit}`], { cwd: REPOSITORY }).status !== 0) {
    throw new Error(
      `The upgrade check builds release ${version} from commit ${commit}, which git cannot find here. ` +
        'It needs a clone with the whole history; in a shallow one, run "git fetch --unshallow".',
    );
  }
  console.error(`Installing and building release ${version} ...`);
  mkdirSync(CACHE, { recursive: true });
  // The folder gets its real name last, so an interrupted build is never taken for a whole one.
  const draft = mkdtempSync(join(CACHE, 'building-'));
  const inDraft = { cwd: draft, stdio: ['ignore', 2, 2] };
  try {
    execFileSync('git', ['archive', '--output', join(draft, 'source.tar'), commit], { cwd: REPOSITORY });
    execFileSync('tar', ['-xf', 'source.tar'], inDraft);
    execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', inDraft);
    execSync('npm run build', inDraft);
    // Another run may have finished the same build meanwhile.
    if (!existsSync(folderOf(version))) renameSync(draft, folderOf(version));
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}
