import { counter, inTurn, type Script, several } from './script';

/** Forms that read ORIGIN_ values. */
export const ORIGIN = {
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
      await (refusal ? runner.file(refusal) : runner.person.edit('STATE'));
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
      await (other ? runner.file(other) : runner.person.edit('COUNT'));
      if (isReset) await runner.reset(first);
      await runner.finish(first);
    };
  },
} satisfies Record<string, Script>;
