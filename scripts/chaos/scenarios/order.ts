import { ITEMS, SEEDED } from '../archive';
import { around, CONTESTED, inTurn, type Script, several } from './script';

/** UPDATEs that compete for a value. */
export const ORDER = {
  overlap(builder, random, round) {
    const field = inTurn(round, builder.editable);
    const edits = several(random.between(2, 4), () => builder.edit(around(builder, random, field)));
    return (runner) => runner.race(edits);
  },

  /** The edits arrive one by one while the folder is locked, so that each is at another point of its backoff. */
  lockedOut(builder, random) {
    const field = random.pick(builder.editable);
    const edits = several(3, () => builder.edit([field]));
    return async (runner) => {
      await runner.submitWhileLocked(edits);
      await runner.finish(...edits);
    };
  },

  lateRetry(builder, random, round) {
    const [refused, edited] = [random.pick(CONTESTED), inTurn(round, CONTESTED)];
    const first = builder.edit(around(builder, random, edited, random.pick([edited, refused])));
    const later = builder.edit([random.pick(Object.keys(first.sets).filter((field) => field !== 'TAG'))]);
    const isEditedFirst = random.oneIn(2);
    return async (runner) => {
      await runner.block(first, refused in first.sets ? refused : edited);
      if (isEditedFirst) await runner.person.edit(edited);
      await runner.file(later);
      if (!isEditedFirst) await runner.person.edit(edited);
      if (round % 3 === 1) await runner.reset(first);
      await runner.finish(first);
    };
  },

  /** Nobody but a person comes between the block and the retry. */
  editedMeanwhile(builder, random, round) {
    const field = inTurn(round, ['A', 'name', 'place']);
    const entry = builder.edit(around(builder, random, field));
    return async (runner) => {
      await runner.block(entry, field);
      await runner.person.edit(field);
      if (round % 2 === 0) await runner.reset(entry);
      await runner.finish(entry);
    };
  },

  /** A later submission that is blocked or abandoned has no say, and an earlier one's write is no person's edit. */
  bothBlocked(builder, random, round) {
    const field = random.pick(CONTESTED);
    const [first, second] = [
      builder.edit(around(builder, random, field)),
      builder.edit(around(builder, random, field)),
    ];
    return async (runner) => {
      await runner.block(first, field);
      await runner.block(second, field);
      if (round % 3 === 2) await runner.abandon(second);
      for (const entry of round % 3 === 0 ? [first, second] : [second, first]) await runner.finish(entry);
    };
  },

  /** The later submission stands although it had nothing to write. */
  sameValue(builder, random) {
    const [first, second] = [builder.edit(around(builder, random, 'A')), builder.edit(['A'], { A: SEEDED.A })];
    return async (runner) => {
      await runner.block(first, 'A');
      await runner.file(second);
      await runner.finish(first);
    };
  },

  /** ELO returns numbers and dates in another form than it was sent, and that must not pass for a person's edit. */
  typedValues(builder, random, round) {
    const [byPerson, byLater] = inTurn(round, [
      [ITEMS, 'AMOUNT'],
      ['DUE', ITEMS],
      ['AMOUNT', ITEMS],
    ]);
    const [first, later] = [builder.edit([ITEMS, 'AMOUNT', 'DUE']), builder.edit([byLater])];
    const isReset = random.oneIn(3);
    return async (runner) => {
      await runner.block(first, 'DUE');
      await Promise.all([runner.file(later), runner.person.edit(byPerson)]);
      if (isReset) await runner.reset(first);
      await runner.finish(first);
    };
  },
} satisfies Record<string, Script>;
