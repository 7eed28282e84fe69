import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Call } from '../../sandbox/elo';
import { type Generation, SEEDED } from './archive';
import type { PlayedScenario } from './audit';
import { carries, type Purpose } from './calls';
import type { Case } from './cases';
import { type Harness, Operator } from './operator';
import { Person } from './person';
import { SeededRandom } from './seeded-random';

/** What happens to one folder. Scenarios run side by side. */
export interface Scenario {
  name: string;
  cases: Case[];
  /** The seeded folder. Absent if the first case creates one. */
  path?: string;
  generation: Generation;
  /** Seeds the edits that a person makes while the scenario runs. Absent if there are only the scenario's own. */
  personSeed?: string;
  random: SeededRandom;
  play(runner: ScenarioRunner): Promise<void>;
}

/** Three such pauses are longer than the longest backoff. */
const LOCKED_PAUSE_MS = 1_500;

/** Plays one scenario. It has the moves that the scripts in scenarios/ are made of. */
export class ScenarioRunner extends Operator {
  readonly person: Person;

  constructor(
    harness: Harness,
    private readonly scenario: Scenario,
  ) {
    super(harness, scenario.random, harness.ids.get(scenario.path ?? ''));
    const { sandbox, findings } = harness;
    const folder = {
      generation: scenario.generation,
      id: () => this.storedFolderId,
      isTargetOf: (call: Call) => this.isOnFolder(call),
    };
    this.person = new Person(sandbox, findings, folder, this.signal);
  }

  /** A scenario that fails is a finding, and the others go on. */
  async play(): Promise<void> {
    const { person, scenario } = this;
    const { cases, personSeed } = scenario;
    try {
      await Promise.all([
        personSeed && person.editAlongside(cases, new SeededRandom(personSeed)),
        scenario.play(this).finally(() => person.leave()),
      ]);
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

  /** Cuts off its check-in, so that it keeps its lock, and terminates it. No step is left to release that lock. */
  async terminateUnderLock(entry: Case, field: string): Promise<void> {
    const trap = this.harness.traps.add('cut', this.writeOf(entry, field));
    await this.submit(entry);
    await this.beforeDeadline(trap.hit)
      .then(() => this.terminate(entry))
      .finally(trap.remove);
  }

  /** Files them, while the person edits the field at one of these moments after the other. */
  async fileWhileEdited(cases: Case[], field: string, moments: Purpose[]): Promise<void> {
    const editInTurn = async (): Promise<void> => {
      for (const moment of moments) await this.person.editAt(moment, field);
    };
    await Promise.all([editInTurn(), this.file(...cases).finally(() => this.person.leave())]);
  }

  /** Recognises the call by its value. A computed one is known only as long as the folder has its seeded attributes. */
  private writeOf({ sets, origin, isCreate }: Case, field: string): (call: Call) => boolean {
    const value = { ...sets, ...origin?.computes?.(SEEDED) }[field] ?? '';
    if (field === 'place') {
      return (call) => this.isOnFolder(call) && Number(call.body.newParentId) === this.harness.ids.get(value);
    }
    return (call) => (isCreate || this.isOnFolder(call)) && carries(call, field, value);
  }

  private isOnFolder(call: Call): boolean {
    return this.storedFolderId !== undefined && this.harness.journal.targetOf(call) === this.storedFolderId;
  }

  /** A new folder is named after its submission, so a person finds it before a report names it. */
  private get storedFolderId(): number | undefined {
    return this.folderId ?? this.harness.journal.idOf(this.scenario.cases[0]?.id ?? '');
  }

  private async beforeDeadline(event: Promise<void>): Promise<void> {
    this.signal.throwIfAborted();
    await Promise.race([event, once(this.signal, 'abort').then(() => this.signal.throwIfAborted())]);
  }
}
