import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Client, WorkflowNotFoundError } from '@temporalio/client';
import { GRPC, hasGrpcStatus } from '../../adapters/temporal/connect';
import { CommandRefusedError, NoWorkerError, type Pilcrow, type Report, TemporalUnreachableError } from '../../client';
import { SEARCH_ATTRIBUTES, workflowIdOf } from '../../contract/names';
import type { Call, Sandbox } from '../../sandbox/elo';
import type { PlayedScenario } from './audit';
import type { Findings } from './findings';
import { type Case, SEEDED } from './forms';
import type { Entry, Event, Journal } from './journal';
import type { Values } from './model';
import { editByHand } from './person';
import type { SeededRandom } from './seeded-random';
import { REFUSAL, type Traps } from './traps';

/** What happens to one folder. Scenarios run side by side. */
export interface Scenario {
  name: string;
  cases: Case[];
  /** The seeded folder. Absent if the first case creates one. */
  path?: string;
  random: SeededRandom;
  play(runner: ScenarioRunner): Promise<void>;
}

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
/** Three such pauses are longer than the longest backoff. */
const LOCKED_PAUSE_MS = 1_500;
const MOST_COMMANDS = 5;

/** Plays the application, the operator and the person in ELO for one scenario, and records what they did and saw. */
export class ScenarioRunner {
  private readonly entries: Entry[] = [];
  /** The last report of each submission, unless a command has outdated it. */
  private readonly outcomes = new Map<Case, Report>();
  private readonly terminated = new Set<Case>();
  private readonly signal = AbortSignal.timeout(SCENARIO_DEADLINE_MS);
  private folderId: number | undefined;

  constructor(
    private readonly harness: Harness,
    private readonly scenario: Scenario,
  ) {
    this.folderId = harness.ids.get(scenario.path ?? '');
  }

  /** A scenario that fails is a finding, and the others go on. */
  async play(): Promise<void> {
    try {
      await this.scenario.play(this);
    } catch (error) {
      this.record({ type: 'stopped', reason: this.signal.aborted ? 'it took too long' : String(error) });
      for (const entry of this.scenario.cases) {
        const report = await this.harness.pilcrow.report(entry.id).catch(() => undefined);
        if (report) this.note(entry, report);
      }
    }
  }

  /** Ask once ELO is at rest, so that no write is left out. */
  played(): PlayedScenario & { name: string } {
    const { folderId, entries, scenario } = this;
    return {
      name: scenario.name,
      cases: scenario.cases,
      folderId,
      events: this.harness.journal.timeline(entries, folderId),
    };
  }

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

  async file(...cases: Case[]): Promise<void> {
    await this.submit(...cases);
    await this.finish(...cases);
  }

  /** Files them at once. Now and then one is Reset wherever it has got to: validating, in the queue or writing. */
  async race(cases: Case[]): Promise<void> {
    const { random } = this.scenario;
    await this.submit(...cases);
    if (random.oneIn(3)) {
      await sleep(random.between(0, 3_000));
      await this.reset(random.pick(cases));
    }
    await this.finish(...cases);
  }

  /** Submits it, and has ELO refuse its write of this field until it is blocked. */
  async block(entry: Case, field: string): Promise<void> {
    const trap = this.harness.traps.add('refuse', this.writeOf(entry, field));
    await this.submit(entry);
    await this.outcome(entry).finally(trap.remove);
  }

  async submitWhileLocked(cases: Case[]): Promise<void> {
    const trap = this.harness.traps.add('lock', (call) => this.isOnFolder(call));
    for (const entry of cases) {
      await this.submit(entry);
      await this.beforeDeadline(trap.hit);
      await sleep(LOCKED_PAUSE_MS);
    }
    if (this.scenario.random.oneIn(3)) await this.reset(this.scenario.random.pick(cases));
    trap.remove();
    this.harness.findings.count('folder locked');
  }

  /** Submits it, and once its write of this field is on the way, submits the others and stops its run. */
  async interruptAt(entry: Case, field: string, how: 'reset' | 'terminate', others: Case[] = []): Promise<void> {
    const trap = this.harness.traps.add('slow', this.writeOf(entry, field));
    await this.submit(entry);
    await this.beforeDeadline(trap.hit).finally(trap.remove);
    await Promise.all([this.submit(...others), this[how](entry)]);
  }

  abandon(entry: Case): Promise<void> {
    return this.command(entry, 'abandon');
  }

  /** Scenarios call this only while no submission of theirs runs: an edit between Pilcrow's read and write may be lost. */
  editByHand(values: Values): Promise<void> {
    return editByHand(this.harness.sandbox.url, this.folderId ?? -1, values, this.signal);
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
    const { eventId } = this.scenario.random.pick(points);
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

  private async terminate(entry: Case): Promise<void> {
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

  private async outcome(entry: Case): Promise<Report> {
    const wait = (): Promise<Report> => this.harness.pilcrow.wait(entry.id, { patient: true, signal: this.signal });
    return this.outcomes.get(entry) ?? this.note(entry, await this.withRetries(wait));
  }

  private note(entry: Case, report: Report): Report {
    this.record({ type: 'reported', id: entry.id, report });
    this.outcomes.set(entry, report);
    this.folderId ??= report.sord?.id;
    return report;
  }

  private record(event: Event): Entry {
    const entry = this.harness.journal.stamp(event);
    this.entries.push(entry);
    return entry;
  }

  /** Recognises the call by its value. A computed one is known only as long as the folder has its seeded attributes. */
  private writeOf({ sets, origin }: Case, field: string): (call: Call) => boolean {
    const value = { ...sets, ...origin?.computes?.(SEEDED) }[field] ?? '';
    const isCreate = this.folderId === undefined;
    if (field === 'place') {
      return (call) => this.isOnFolder(call) && Number(call.body.newParentId) === this.harness.ids.get(value);
    }
    return (call) => (isCreate || this.isOnFolder(call)) && JSON.stringify(call.body).includes(`"${value}"`);
  }

  private isOnFolder({ body }: Call): boolean {
    return Number(body.objId ?? (body.sord as { id?: number } | undefined)?.id) === this.folderId;
  }

  private async beforeDeadline(event: Promise<void>): Promise<void> {
    this.signal.throwIfAborted();
    await Promise.race([event, once(this.signal, 'abort').then(() => this.signal.throwIfAborted())]);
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
