import { around, type Script } from './script';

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

/** New folders and copies. */
export const FILING = {
  create: filing('create'),
  copy: filing('copy'),

  /** A CREATE goes on, or runs again, after its folder has been changed. */
  lateCreate(builder, random, round) {
    const [create, update] = [
      builder.create('create'),
      builder.edit(around(builder, random, random.pick(['A', 'formdata/NOTE']))),
    ];
    const edited = random.pick(['A', 'name', 'place']);
    return async (runner) => {
      await (round % 2 === 0 ? runner.block(create, 'formdata/NOTE') : runner.file(create));
      await runner.file(update);
      await runner.person.edit(edited);
      if (round % 4 > 0) await runner.reset(create);
      await runner.finish(create);
    };
  },
} satisfies Record<string, Script>;
