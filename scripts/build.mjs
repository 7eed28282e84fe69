// Compiles the source into dist/ and bundles the workflows, unless dist/ was built from this very source.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const require = createRequire(import.meta.url);
const STAMP = 'dist/.built';

function digestOfSource() {
  const { exclude } = require('../tsconfig.build.json');
  const folders = require('../tsconfig.json').include.filter((folder) => !exclude.includes(folder));
  const sources = folders.flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((file) => join(folder, file)),
  );
  const hash = createHash('sha256');
  for (const file of [...sources.filter((name) => name.endsWith('.ts')).sort(), 'package-lock.json', 'tsconfig.json']) {
    if (existsSync(file)) hash.update(file).update(readFileSync(file));
  }
  return hash.digest('hex');
}

async function bundle(isEncrypted) {
  const { bundleWorkflowCode, DefaultLogger } = require('@temporalio/worker');
  const { code } = await bundleWorkflowCode({
    workflowsPath: require.resolve('../dist/workflows'),
    payloadConverterPath: require.resolve('../dist/workflows/payload-converter'),
    failureConverterPath: require('../dist/adapters/package-files').failureConverterFile(isEncrypted),
    workflowInterceptorModules: [
      require.resolve('../dist/workflows/log-attributes'),
      require.resolve('../dist/workflows/well-formed-commands'),
    ],
    logger: new DefaultLogger('WARN'),
  });
  writeFileSync(require('../dist/adapters/package-files').workflowBundle(isEncrypted), code);
}

const digest = digestOfSource();
if (!existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== digest) {
  console.error('Building ...');
  rmSync('dist', { recursive: true, force: true });
  // Types are checked by `npm run typecheck`; leaving that out here halves the wait.
  const compiler = [require.resolve('typescript/bin/tsc'), '-p', 'tsconfig.build.json', '--noCheck'];
  const { status } = spawnSync(process.execPath, compiler, { stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
  await bundle(false);
  await bundle(true);
  chmodSync('dist/cli/main.js', 0o755);
  writeFileSync(STAMP, digest);
}
