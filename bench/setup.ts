import { fork } from 'node:child_process';
import { once } from 'node:events';
import { connect, type NewAttachment, type Pilcrow } from '../client';
import type { Stats } from '../sandbox/elo';
import { startTemporal } from '../sandbox/temporal';
import { startWorkerProcess } from '../scripts/support/processes';
import { createWorkspace, EXAMPLE_FIELDS as fields, type Workspace } from '../scripts/support/workspace';
import { CleanupStack } from '../worker/cleanup-stack';

export const REPORT_MEMORY: string[] = ['--require', require.resolve('./report-memory.cjs')];

export interface Setup {
  cleanup: CleanupStack;
  temporalAddress: string;
  eloUrl: string;
  workspace: Workspace;
  pilcrow: Pilcrow;
  pids: Record<string, number | undefined>;
  /** Files the example, and fails unless it is filed without a warning. */
  file(attachments: NewAttachment[], form?: string): Promise<void>;
  /** The sandbox's counters since they were last taken. */
  takeStats(): Promise<Stats>;
  /** Stops the worker, and resolves to its peak resident memory in MiB. */
  stopWorker(): Promise<number>;
}

/** A fresh Temporal server, sandbox and worker, each in its own process, with the example's settings. */
export async function withSetup<T>(
  parent: CleanupStack,
  { latency = 0, objects = 0, env }: { latency?: number; objects?: number; env?: Record<string, string> },
  measure: (setup: Setup) => Promise<T>,
): Promise<T> {
  const cleanup = new CleanupStack();
  parent.add(() => cleanup.run());
  try {
    const temporal = await startTemporal();
    cleanup.add(() => temporal.close());
    const sandbox = fork(require.resolve('./sandbox-process'), [`--latency=${latency}`, `--objects=${objects}`]);
    const exited = once(sandbox, 'exit');
    cleanup.add(() => sandbox.kill() && exited);
    const [eloUrl] = (await once(sandbox, 'message')) as [string];

    const temporalAddress = temporal.address;
    const workspace = await createWorkspace(cleanup, { temporalAddress, eloUrl }, ({ forms }) => {
      const example = forms.form[0] as { onSubmit: object };
      // The Python client can neither start a workflow nor keep an index.
      forms.form.push({
        ...example,
        id: 'sameWrites',
        onSubmit: { ...example.onSubmit, workflow: null, workflowname: null, index: null },
      });
    });
    Object.assign(workspace.env, env);
    const worker = await startWorkerProcess(cleanup, workspace, REPORT_MEMORY);
    const pilcrow = await connect({ env: workspace.env });
    cleanup.add(() => pilcrow.close());

    return await measure({
      cleanup,
      temporalAddress,
      eloUrl,
      workspace,
      pilcrow,
      pids: { Temporal: temporal.pid, client: process.pid, worker: worker.pid, sandbox: sandbox.pid },
      async file(attachments, form = 'newExpense') {
        const report = await pilcrow.wait((await pilcrow.submit({ form, fields, attachments })).id);
        if (report.status !== 'filed') throw new Error(`A submission was not filed: ${JSON.stringify(report)}`);
      },
      async takeStats() {
        sandbox.send('stats');
        return (await once(sandbox, 'message'))[0];
      },
      stopWorker: async () => peakMemoryIn(await worker.stop()),
    });
  } finally {
    await cleanup.run();
  }
}

export function peakMemoryIn(output: string): number {
  const kibibytes = /peak memory: (\d+) KiB/.exec(output)?.[1];
  if (!kibibytes) throw new Error(`A process did not report its memory:\n${output}`);
  return Number(kibibytes) / 1024;
}
