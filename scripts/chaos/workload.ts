import { type Case, CaseBuilder, PERSONS_PLACE, SEEDED } from './forms';
import type { Values } from './model';
import type { Scenario } from './runner';
import { SeededRandom } from './seeded-random';

type Play = Scenario['play'];
/** `round` counts the scenarios of this kind, so that even a short run takes each of their variants in turn. */
type Script = (builder: CaseBuilder, random: SeededRandom, round: number) => Play;

const EDITABLE = ['A', 'B', 'name', 'place', 'mask', 'objekte/A', 'formdata/NOTE'];
/** ELO can be made to refuse the write of these, and a person can change them. */
const CONTESTED = ['A', 'name', 'place', 'objekte/A'];

const inTurn = <const T>(round: number, variants: T[]): T => variants[round % variants.length] as T;
const several = <T>(count: number, make: () => T): T[] => Array.from({ length: count }, make);
/** These fields and perhaps one more. */
const around = (random: SeededRandom, ...fields: string[]): string[] => [
  ...new Set([...fields, random.pick(EDITABLE)]),
];
const counter = (builder: CaseBuilder, random: SeededRandom): Case => builder.count(random.pick(['count', 'number']));

function byHand(field: string): Values {
  return { [field]: { place: PERSONS_PLACE, COUNT: '500' }[field] ?? `${field} by hand` };
}

function filing(form: 'create' | 'copy'): Script {
  return (builder, random) => {
    const entry = builder.create(form);
    const isReset = random.oneIn(10);
    return async (runner) => {
      await (isReset ? runner.interruptAt(entry, 'A', 'reset') : runner.submit(entry));
      await runner.finish(entry);
    };
  };
}

const SCRIPTS = {
  create: filing('create'),
  copy: filing('copy'),

  overlap(builder, random, round) {
    const field = inTurn(round, EDITABLE);
    const edits = several(random.between(2, 4), () => builder.edit(around(random, field)));
    return (runner) => runner.race(edits);
  },

  /** The edits arrive one by one while the folder is locked, so that each is at another point of its backoff. */
  lockedOut(builder, random) {
    const field = random.pick(EDITABLE);
    const edits = several(3, () => builder.edit([field]));
    return async (runner) => {
      await runner.submitWhileLocked(edits);
      await runner.finish(...edits);
    };
  },

  lateRetry(builder, random, round) {
    const [refused, edited] = [random.pick(CONTESTED), inTurn(round, CONTESTED)];
    const first = builder.edit(around(random, edited, random.pick([edited, refused])));
    const later = builder.edit([random.pick(Object.keys(first.sets).filter((field) => field !== 'TAG'))]);
    const isEditedFirst = random.oneIn(2);
    return async (runner) => {
      await runner.block(first, refused in first.sets ? refused : edited);
      if (isEditedFirst) await runner.editByHand(byHand(edited));
      await runner.file(later);
      if (!isEditedFirst) await runner.editByHand(byHand(edited));
      if (round % 3 === 1) await runner.reset(first);
      await runner.finish(first);
    };
  },

  /** Nobody but a person comes between the block and the retry. */
  editedMeanwhile(builder, random, round) {
    const field = inTurn(round, ['A', 'name', 'place']);
    const entry = builder.edit(around(random, field));
    return async (runner) => {
      await runner.block(entry, field);
      await runner.editByHand(byHand(field));
      if (round % 2 === 0) await runner.reset(entry);
      await runner.finish(entry);
    };
  },

  /** A later submission that is blocked or abandoned has no say, and an earlier one's write is no person's edit. */
  bothBlocked(builder, random, round) {
    const field = random.pick(CONTESTED);
    const [first, second] = [builder.edit(around(random, field)), builder.edit(around(random, field))];
    return async (runner) => {
      await runner.block(first, field);
      await runner.block(second, field);
      if (round % 3 === 2) await runner.abandon(second);
      for (const entry of round % 3 === 0 ? [first, second] : [second, first]) await runner.finish(entry);
    };
  },

  /** The later submission stands although it had nothing to write. */
  sameValue(builder, random) {
    const [first, second] = [builder.edit(around(random, 'A')), builder.edit(['A'], { A: SEEDED.A })];
    return async (runner) => {
      await runner.block(first, 'A');
      await runner.file(second);
      await runner.finish(first);
    };
  },

  decisions(builder, random) {
    const verdicts = random.shuffle(['approve', 'decline', 'approve'] as const).slice(0, random.between(2, 3));
    const decisions = verdicts.map((verdict) => builder.decide(verdict, random.oneIn(2)));
    return (runner) => runner.race(decisions);
  },

  blockedDecision(builder, random, round) {
    const approval = builder.decide('approve', round % 2 === 1);
    const refusal = random.oneIn(4) ? undefined : builder.decide('decline', random.oneIn(2));
    const isReset = random.oneIn(3);
    return async (runner) => {
      await runner.block(approval, 'STATE');
      await (refusal ? runner.file(refusal) : runner.editByHand(byHand('STATE')));
      if (isReset) await runner.reset(approval);
      await runner.finish(approval);
    };
  },

  counters(builder, random) {
    const entries = several(random.between(3, 4), () => counter(builder, random));
    if (random.oneIn(3)) entries.push(builder.edit([random.pick(['COUNT', 'name', 'objekte/TOTAL'])]));
    return (runner) => runner.race(random.shuffle(entries));
  },

  blockedCounter(builder, random, round) {
    const field = inTurn(round, ['TRAIL', 'name', 'objekte/TOTAL', 'COUNT']);
    const first = field === 'COUNT' ? builder.edit(['COUNT', 'B']) : builder.count('number');
    const other = random.pick([
      () => counter(builder, random),
      () => builder.edit(['COUNT', 'name']),
      () => undefined,
    ])();
    const isReset = random.oneIn(3);
    return async (runner) => {
      await runner.block(first, field);
      await (other ? runner.file(other) : runner.editByHand(byHand('COUNT')));
      if (isReset) await runner.reset(first);
      await runner.finish(first);
    };
  },

  /** A run is Reset or terminated while its write is under way and others want the folder. */
  interrupted(builder, random, round) {
    const field = random.pick([...CONTESTED, 'TRAIL', 'TRAIL', 'TRAIL']);
    const make = (): Case => (field === 'TRAIL' ? counter(builder, random) : builder.edit(around(random, field)));
    const [first, others] = [make(), several(random.between(1, 2), make)];
    return async (runner) => {
      await runner.interruptAt(first, field, inTurn(round, ['reset', 'terminate', 'reset']), others);
      await runner.finish(first, ...others);
    };
  },

  resetFinished(builder, random, round) {
    const field = random.pick(CONTESTED);
    const [first, later] = inTurn(round, [
      () => [builder.edit(around(random, field)), builder.edit(around(random))] as const,
      () => [counter(builder, random), counter(builder, random)] as const,
      () => [builder.decide('approve', random.oneIn(2)), builder.edit(['name'])] as const,
    ])();
    return async (runner) => {
      await runner.file(first);
      await runner.file(later);
      await runner.editByHand(byHand(field));
      await runner.reset(first);
      await runner.finish(first);
    };
  },

  /** A CREATE goes on, or runs again, after its folder has been changed. */
  lateCreate(builder, random, round) {
    const [create, update] = [
      builder.create('create'),
      builder.edit(around(random, random.pick(['A', 'formdata/NOTE']))),
    ];
    const edited = random.pick(['A', 'name', 'place']);
    return async (runner) => {
      await (round % 2 === 0 ? runner.block(create, 'A') : runner.file(create));
      await runner.file(update);
      await runner.editByHand(byHand(edited));
      if (round % 4 > 0) await runner.reset(create);
      await runner.finish(create);
    };
  },
} satisfies Record<string, Script>;

type ScriptName = keyof typeof SCRIPTS;

/** One round has each script once, and more of these. That makes about 40 submissions. */
const EXTRA: ScriptName[] = ['overlap', 'create', 'create', 'create', 'create', 'create', 'create'];

/** The seed fixes the scenarios, which have exactly `count` submissions in all. */
export function createScenarios(seed: string, count: number): Scenario[] {
  const scenarios: Scenario[] = [];
  const order = new SeededRandom(`${seed}/order`);
  const deck: ScriptName[] = [];
  let made = 0;

  function write(name: ScriptName): Scenario {
    const random = new SeededRandom(`${seed}/${made}`);
    const builder = new CaseBuilder(made, random);
    const play = SCRIPTS[name](builder, random, scenarios.filter((scenario) => scenario.name === name).length);
    const path = builder.cases[0]?.isCreate ? undefined : `¶Shared¶f${made}`;
    return { name, cases: builder.cases, path, random, play };
  }

  while (made < count) {
    if (deck.length === 0) deck.push(...order.shuffle([...(Object.keys(SCRIPTS) as ScriptName[]), ...EXTRA]));
    const drawn = write(deck.pop() ?? 'create');
    const scenario = made + drawn.cases.length <= count ? drawn : write('create');
    scenarios.push(scenario);
    made += scenario.cases.length;
  }
  return scenarios;
}
