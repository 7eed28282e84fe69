import { ITEMS } from '../archive';
import type { Case } from '../cases';
import { around, CONTESTED, counter, inTurn, type Script, several } from './script';

/** An operator or a person gets in the way of a run. */
export const INTERFERENCE = {
  /** A run is Reset or terminated while its write is under way and others want the folder. */
  interrupted(builder, random, round) {
    const field = random.pick([...CONTESTED, 'TRAIL', 'TRAIL', 'TRAIL']);
    const make = (): Case =>
      field === 'TRAIL' ? counter(builder, random) : builder.edit(around(builder, random, field));
    const [first, others] = [make(), several(random.between(1, 2), make)];
    return async (runner) => {
      await runner.interruptAt(first, field, inTurn(round, ['reset', 'terminate', 'reset']), others);
      await runner.finish(first, ...others);
    };
  },

  resetFinished(builder, random, round) {
    const field = random.pick(CONTESTED);
    const [first, later] = inTurn(round, [
      () => [builder.edit(around(builder, random, field)), builder.edit(around(builder, random))] as const,
      () => [counter(builder, random), counter(builder, random)] as const,
      () => [builder.decide('approve', random.oneIn(2)), builder.edit(['name'])] as const,
    ])();
    return async (runner) => {
      await runner.file(first);
      await runner.file(later);
      await runner.person.edit(field);
      await runner.reset(first);
      await runner.finish(first);
    };
  },

  /** A person changes the very value that a running submission sets or reads. */
  editedAtOnce(builder, random, round) {
    const [field, cases] = inTurn<() => [string, Case[]]>(round, [
      () => ['COUNT', several(2, () => builder.count('count'))],
      () => ['STATE', [builder.decide('approve', false)]],
      () => ['COUNT', [builder.count('number')]],
      () => ['COUNT', [builder.count('count')]],
      () => [random.pick(['A', ITEMS]), [builder.edit(['A', 'B', ITEMS])]],
    ])();
    return (runner) => runner.fileWhileEdited(cases, field, ['lock', 'check-in']);
  },

  /** The person waits for a lock that only Pilcrow's watch can release. */
  orphanedLock(builder, random) {
    const entry = random.oneIn(2) ? builder.count('count') : builder.edit(around(builder, random, 'A'));
    return async (runner) => {
      await runner.terminateUnderLock(entry, entry.origin ? 'TRAIL' : 'A');
      await runner.person.edit(entry.origin ? 'COUNT' : 'A');
      await runner.finish(entry);
    };
  },
} satisfies Record<string, Script>;
