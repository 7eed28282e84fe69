import { setTimeout as sleep } from 'node:timers/promises';
import pLimit from 'p-limit';
import type { Call, Sandbox } from '../../sandbox/elo';
import { type Generation, ITEMS, PERSON, PERSONS_PLACE, SEEDED } from './archive';
import { type Purpose, purposeOf } from './calls';
import { type Case, signedValue } from './cases';
import { type Change, type Edit, editInElo } from './elo-client';
import type { Findings } from './findings';
import type { SeededRandom } from './seeded-random';
import type { Value } from './values';

/** The folder that a person works on. A new one has no id at first. */
export interface Folder {
  generation: Generation;
  id(): number | undefined;
  isTargetOf(call: Call): boolean;
}

/** Pilcrow's call waits for the person no longer than this, so that a late write still lands within the settling time. */
const LONGEST_HOLD_MS = 600;
const MOMENTS: Purpose[] = ['lock', 'lock', 'check-in', 'check-in', 'write'];
const MOST_EDITS_MEANWHILE = 3;
/** The numbers below it belong to submissions. */
const FIRST_NUMBER = 10;

/** A second ELO user, who edits one folder. */
export class Person {
  /** A lock belongs to the user, so it would not keep two of the person's own edits apart. */
  private readonly oneAtATime = pLimit(1);
  private edits = 0;
  private hasLeft = false;
  private stopWaiting: (() => void)[] = [];

  constructor(
    private readonly sandbox: Sandbox,
    private readonly findings: Findings,
    private readonly folder: Folder,
    private readonly signal: AbortSignal,
  ) {}

  /** Gives the field a value that it has never had. */
  edit(field: string): Promise<void> {
    return this.save({ change: this.changeOf(field) });
  }

  /** Edits the field just before ELO carries out Pilcrow's next call of this kind, or as soon after as the lock allows. */
  async editAt(moment: Purpose, field: string, thinkMs = 0): Promise<void> {
    if (this.hasLeft) return;
    const [arrival, turn] = [deferred<boolean>(), deferred<'saved' | 'locked' | 'refused'>()];
    const gate = this.sandbox.faults.hold({
      when: (call) => {
        const isAwaited = call.user !== PERSON && purposeOf(call) === moment && this.folder.isTargetOf(call);
        if (isAwaited) arrival.resolve(true);
        return isAwaited;
      },
    });
    this.stopWaiting.push(() => arrival.resolve(false));
    if (!(await arrival.promise)) return gate.release();

    const onLock = (isGranted: boolean): void => {
      if (!isGranted || thinkMs > 0) turn.resolve(isGranted ? 'locked' : 'refused');
    };
    const saving = this.save({ change: this.changeOf(field), thinkMs, onLock }).finally(() => turn.resolve('saved'));
    const holding = Promise.race([turn.promise, sleep(LONGEST_HOLD_MS)]).finally(gate.release);
    const [outcome] = await Promise.all([holding, saving]);
    if (moment === 'lock' && outcome === 'saved') this.findings.count("edited between Pilcrow's read and its lock");
    if (moment === 'check-in' && outcome === 'refused') this.findings.count("kept out until Pilcrow's check-in");
  }

  /** Edits values that none of these submissions sets or reads, at the moments that could lose the edit. */
  async editAlongside(cases: Case[], random: SeededRandom): Promise<void> {
    const used = cases.flatMap(({ sets, origin }) => Object.keys({ ...sets, ...origin?.computes?.(SEEDED) }));
    const fields = ['REMARK', 'B', 'AMOUNT', 'DUE', ITEMS, 'name'].filter((field) => !used.includes(field));
    // A new folder is stored with its attributes, so Pilcrow has no need to lock it.
    const moments: Purpose[] = cases.every(({ isCreate, isCopy }) => isCreate && !isCopy) ? ['write'] : MOMENTS;
    for (let left = random.between(1, MOST_EDITS_MEANWHILE); left > 0; left--) {
      await this.editAt(random.pick(moments), random.pick(fields), random.oneIn(4) ? random.between(1_000, 4_000) : 0);
    }
  }

  /** Stops waiting for Pilcrow's calls. An edit that has begun goes on. */
  leave(): void {
    this.hasLeft = true;
    for (const stop of this.stopWaiting) stop();
  }

  private changeOf(field: string): Change {
    const number = FIRST_NUMBER + this.edits++;
    const signed = signedValue(field, `hand ${number}`, number, this.folder.generation);
    return ({ COUNT }) => {
      const special: Record<string, Value> = { place: PERSONS_PLACE, COUNT: Number(COUNT) + 100 };
      return { [field]: special[field] ?? signed };
    };
  }

  private save(edit: Omit<Edit, 'folderId'>): Promise<void> {
    const folderId = this.folder.id() ?? -1;
    return this.oneAtATime(() => editInElo(this.sandbox.url, { ...edit, folderId }, this.signal));
  }
}

function deferred<T>(): { promise: Promise<T>; resolve(value: T): void } {
  let resolve: (value: T) => void = () => undefined;
  const promise = new Promise<T>((settle) => {
    resolve = settle;
  });
  return { promise, resolve };
}
