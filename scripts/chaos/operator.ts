import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Client, WorkflowNotFoundError } from '@temporalio/client';
import { GRPC, hasGrpcStatus } from '../../adapters/temporal/connect';
import { CommandRefusedError, NoWorkerError, type Pilcrow, type Report, TemporalUnreachableError } from '../../client';
import { SEARCH_ATTRIBUTES, workflowIdOf } from '../../contract/names';
import type { Sandbox } from '../../sandbox/elo';
import type { Case } from './cases';
import type { Findings } from './findings';
import type { Entry, Event, Journal } from './journal';
import type { SeededRandom } from './seeded-random';
import { REFUSAL, type Traps } from './traps';

/** What all scenarios share. */
export interface Harness {
  pilcrow: Pilcrow;
  temporal: Client;
  sandbox: Sandbox;
  journal: Journal;
  traps: Traps;
  findings: Findings;
  /** The seeded objects' ids by path. */
  ids: Map<string, number>;
}

const SCENARIO_DEADLINE_MS = 6 * 60_000;
const MOST_COMMANDS = 5;

/** Submits as an application and steps in as an operator, for one folder. It records what it did and saw. */
export class Operator {
  protected readonly entries: Entry[] = [];
  /** The last report of each submission, unless a command has outdated it. */
  private readonly outcomes = new Map<Case, Report>();
  private readonly terminated = new Set<Case>();
  protected readonly signal: AbortSignal = AbortSignal.timeout(SCENARIO_DEADLINE_MS);

  constructor(
    protected readonly harness: Harness,
    private readonly random: SeededRandom,
    protected folderId: number | undefined,
  ) {}

  async submit(...cases: Case[]): Promise<void> {
    const submissions = cases.map(({ id, form, fields, files, isCreate }) => {
      this.record({ type: 'submitted', id });
      return { id, form, fields: isCreate ? fields : { ...fields, key: this.folderId }, attachments: files };
    });
    await Promise.all(submissions.map((submission) => this.withRetries(() => this.harness.pilcrow.submit(submission))));
  }

  /** Sees each to its end as an operator would: retries what ELO had refused, and abandons what someone has overtaken. */
  async finish(...cases: Case[]): Promise<void> {
    const finishOne = async (entry: Case): Promise<void> => {
      if (this.terminated.delete(entry)) await this.command(entry, 'retry');
      for (let commands = 0; commands < MOST_COMMANDS; commands++) {
        const { status, errors } = await this.outcome(entry);
        const code = status === 'blocked' && errors[0]?.code;
        if (code === 'origin-changed') await this.abandon(entry);
        else if (code === REFUSAL) await this.command(entry, 'retry');
        else return;
      }
    };
    await Promise.all(cases.map(finishOne));
  }

  abandon(entry: Case): Promise<void> {
    return this.command(entry, 'abandon');
  }

  /** Resets the run to any of the points that the Temporal UI offers. */
  async reset(entry: Case): Promise<void> {
    const { temporal } = this.harness;
    const workflowId = workflowIdOf(entry.id);
    const { runId } = await this.withRetries(() => temporal.workflow.getHandle(workflowId).describe());
    const run = temporal.workflow.getHandle(workflowId, runId);
    const { events } = await this.withRetries(() => run.fetchHistory());
    const points = (events ?? []).filter((event) => event.workflowTaskCompletedEventAttributes);
    if (points.length === 0) return sleep(500, undefined, { signal: this.signal }).then(() => this.reset(entry));
    const { eventId } = this.random.pick(points);
    const request = {
      namespace: temporal.options.namespace,
      workflowExecution: { workflowId, runId },
      workflowTaskFinishEventId: eventId,
      reason: 'chaos',
      requestId: randomUUID(),
    };
    const detail = `run ${runId}, event ${eventId} of ${events?.length}`;
    const event = this.record({ type: 'interrupted', id: entry.id, how: 'Reset while finished', detail });
    this.outcomes.delete(entry);
    await this.withRetries(() => temporal.workflowService.resetWorkflowExecution(request));

    // A Reset terminates a run that is open, so only now is it certain what it met.
    const { status, typedSearchAttributes } = await this.withRetries(() => run.describe());
    const wasBlocked = typedSearchAttributes.get(SEARCH_ATTRIBUTES.status) === 'blocked';
    if (status.name === 'TERMINATED')
      Object.assign(event, { how: `Reset while ${wasBlocked ? 'blocked' : 'running'}` });
  }

  protected async terminate(entry: Case): Promise<void> {
    const run = this.harness.temporal.workflow.getHandle(workflowIdOf(entry.id));
    await this.withRetries(() => run.terminate('chaos')).catch((error) => {
      if (!(error instanceof WorkflowNotFoundError)) throw error;
    });
    if ((await this.withRetries(() => run.describe())).status.name !== 'TERMINATED') return;
    this.record({ type: 'interrupted', id: entry.id, how: 'terminated' });
    this.terminated.add(entry);
  }

  private async command(entry: Case, command: 'retry' | 'abandon'): Promise<void> {
    const { signal, harness } = this;
    this.record({ type: command === 'retry' ? 'retried' : 'abandoned', id: entry.id });
    this.outcomes.delete(entry);
    try {
      this.note(entry, await this.withRetries(() => harness.pilcrow[command](entry.id, { patient: true, signal })));
    } catch (error) {
      // A command whose answer was lost is refused the second time.
      if (!(error instanceof CommandRefusedError)) throw error;
    }
  }

  protected async outcome(entry: Case): Promise<Report> {
    const wait = (): Promise<Report> => this.harness.pilcrow.wait(entry.id, { patient: true, signal: this.signal });
    return this.outcomes.get(entry) ?? this.note(entry, await this.withRetries(wait));
  }

  protected note(entry: Case, report: Report): Report {
    this.record({ type: 'reported', id: entry.id, report });
    this.outcomes.set(entry, report);
    this.folderId ??= report.sord?.id;
    return report;
  }

  protected record(event: Event): Entry {
    const entry = this.harness.journal.stamp(event);
    this.entries.push(entry);
    return entry;
  }

  /** Repeats a request while Temporal restarts or the workers do, as a real caller would. */
  private async withRetries<T>(request: () => Promise<T>): Promise<T> {
    for (;;) {
      try {
        return await request();
      } catch (error) {
        const isTransient =
          error instanceof TemporalUnreachableError ||
          error instanceof NoWorkerError ||
          hasGrpcStatus(error, GRPC.unavailable, GRPC.deadlineExceeded, GRPC.cancelled);
        if (!isTransient) throw error;
        await sleep(1_000, undefined, { signal: this.signal });
      }
    }
  }
}
