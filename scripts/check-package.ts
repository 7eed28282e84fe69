// Installs the package as a user would, from `npm pack` and from a git URL, and files a form with each installation.
import assert from 'node:assert';
import { access, mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { packageFile } from '../adapters/package-files';
import { startTemporal } from '../sandbox/temporal';
import type { CleanupStack } from '../worker/cleanup-stack';
import { type RunningProcess, startProcess } from './support/processes';
import { runScript } from './support/run-script';
import { temporaryFolder } from './support/workspace';

const ROOT = packageFile();
const TIME_LIMIT_MS = 900_000;
/** The caller's own settings must not lead a check to a real server. */
const INHERITED = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(TEMPORAL_|ELO_|PILCROW_(?!TEMPORAL_BIN))/.test(name)),
);

/** The expected errors show that the types are real and not `any`. */
const PROGRAM = `
import { connect, type Report } from 'pilcrow-elo/client';
import { evaluateFormula, insertVariables, renderTemplate } from 'pilcrow-elo/expressions';
import { startWorker } from 'pilcrow-elo/worker';

export async function misuse(): Promise<Report> {
  // @ts-expect-error
  await startWorker({ config: 7 });
  // @ts-expect-error
  await renderTemplate(7, {});
  // @ts-expect-error
  return (await connect()).report(7);
}

interface Order { SUBJECT: string }
interface Custom { CLIENT: string }

export async function fromBrowser(fields: Order, customFields: Custom, file: File, blob: Blob, subscription: PushSubscriptionJSON) {
  const pilcrow = await connect();
  const user = { id: 'a', customFields };
  const contents = [blob, await blob.arrayBuffer(), blob.stream()].map((content) => ({ name: 'a', content }));
  await pilcrow.submit({ form: 'a', fields, user, attachments: [file, { content: file, field: 'F' }, ...contents] });
  await pilcrow.retry('a', { fields });
  await pilcrow.subscribe({ section: 'a', subscription, user });
  await pilcrow.unsubscribe({ section: 'a', subscription });
  // @ts-expect-error
  await pilcrow.submit({ form: 'a', fields: 'text' });
  // @ts-expect-error
  await pilcrow.submit({ form: 'a', fields, attachments: [blob] });
}

renderTemplate('{{upper a}}', { a: 'text' }).then((text) =>
  console.log(text, insertVariables('\${payload.a}', { payload: { a: 'b' } }), typeof evaluateFormula, typeof connect, typeof startWorker),
);
`;

const LOADED_BY_CLIENT = "require('pilcrow-elo/client'); Object.keys(require.cache).join('\\n')";

type Start = (command: string[], env?: NodeJS.ProcessEnv) => RunningProcess;

function processesIn(cleanup: CleanupStack, cwd: string): Start {
  return (command, env) =>
    startProcess(cleanup, command, {
      cwd,
      env: { ...INHERITED, TEMPORAL_CONFIG_FILE: 'none.toml', ...env },
      timeout: TIME_LIMIT_MS,
      killSignal: 'SIGKILL',
    });
}

/** Calls `use` with the first group of `ready` once the server has printed it, and then expects a clean stop. */
async function whileRunning(
  server: RunningProcess,
  ready: RegExp,
  use: (found?: string) => Promise<void>,
): Promise<void> {
  try {
    await use((await server.printed(ready))[1]);
  } finally {
    await server.stop();
    await server.succeeded();
  }
}

async function install(start: Start, project: string, source: string): Promise<void> {
  await mkdir(project);
  await writeFile(join(project, 'package.json'), '{ "private": true }');
  await start(['npm', 'install', '--omit=dev', '--prefer-offline', '--no-audit', '--no-fund', source]).succeeded();
  const { packages } = JSON.parse(await readFile(join(project, 'package-lock.json'), 'utf8'));
  assert(!packages['node_modules/vitest'], 'A dev dependency was installed.');
  await access(join(project, 'node_modules', 'pilcrow-elo', 'examples', 'prometheus-rules.yml'));
}

async function checkCommands(start: Start, project: string, temporalAddress: string): Promise<void> {
  // `--no` keeps npx from looking for a package of that name in the registry.
  const npx = ['npx', '--no', 'pilcrow'];
  // npx would not pass on the signal that stops a server, so servers are started directly.
  const pilcrow = join(project, 'node_modules', '.bin', 'pilcrow');
  async function submit(env: NodeJS.ProcessEnv): Promise<void> {
    const files = ['--data', 'expense.json', '--user', 'user.json', '--attach', 'package.json'];
    const report = JSON.parse(await start([...npx, 'submit', 'newExpense', ...files, '--json'], env).succeeded());
    assert.strictEqual(report.status, 'filed');
    assert.strictEqual(report.sord.path, "¶Finance¶Expenses¶2026¶03¶Team breakfast (Müller & O'Neil)");
    assert(
      report.steps.some(({ step, status }: Record<string, string>) => step === 'uploadAttachment' && status === 'done'),
    );
  }

  await start([...npx, 'init']).succeeded();
  const dev = [pilcrow, 'dev', '--temporal-port', '0', '--ui-port', '0', '--elo-port', '0'];
  await whileRunning(start(dev), /^Temporal +(\S+:\d+)$.*is ready\./ms, (address) =>
    submit({ TEMPORAL_ADDRESS: address }),
  );

  await whileRunning(start([pilcrow, 'sandbox', '--port', '0']), /is at (\S+)\n/, (url) => {
    // The stores in `.pilcrow` are those of `dev`.
    const stores = { PILCROW_DATA_DIR: join(project, 'data') };
    const env = { ELO_URL: url, TEMPORAL_ADDRESS: temporalAddress, PILCROW_TASK_QUEUE: project, ...stores };
    return whileRunning(start([pilcrow, 'worker'], env), /The worker is ready/, () => submit(env));
  });
}

async function checkEntryPoints(start: Start, project: string): Promise<void> {
  const node = (...args: string[]): Promise<string> => start([process.execPath, ...args]).succeeded();
  const tsc = (flags: string): Promise<string> =>
    node(require.resolve('typescript/bin/tsc'), '--strict', '--target', 'es2022', ...flags.split(' '));
  for (const extension of ['mts', 'cts', 'ts']) await writeFile(join(project, `program.${extension}`), PROGRAM);

  // Declarations are checked too, since one that needs a dev dependency's types would otherwise pass as `any`.
  await tsc('--module node16 program.mts program.cts');
  await tsc('--module commonjs --moduleResolution node10 --skipLibCheck --noEmit program.ts');
  for (const file of ['program.mjs', 'program.cjs']) {
    assert.strictEqual(await node(file), 'TEXT b function function function\n');
  }

  const loaded = await node('--print', LOADED_BY_CLIENT);
  assert.match(loaded, /@temporalio\/client/);
  assert.doesNotMatch(loaded, /@temporalio\/(worker|core-bridge)|pilcrow-elo\/dist\/worker/);
}

runScript(async (cleanup) => {
  const temporal = await startTemporal({ allowDownload: false });
  cleanup.add(() => temporal.close());
  const folder = await temporaryFolder(cleanup);
  const inRoot = processesIn(cleanup, ROOT);
  const [{ filename }] = JSON.parse(await inRoot(['npm', 'pack', '--json', '--pack-destination', folder]).succeeded());
  const commit = (await inRoot(['git', 'rev-parse', 'HEAD']).succeeded()).trim();
  const sources = { tarball: join(folder, filename), git: `git+${pathToFileURL(ROOT)}#${commit}` };
  const checks = Object.entries(sources).map(async ([name, source]) => {
    const project = join(folder, name);
    const start = processesIn(cleanup, project);
    await install(start, project, source);
    await checkCommands(start, project, temporal.address);
    await checkEntryPoints(start, project);
    console.log(`Installed from ${name}: it files a form, and its entry points load and type-check.`);
  });
  // Both checks must have ended before the clean-up, even when one fails.
  await Promise.allSettled(checks);
  await Promise.all(checks);
});
