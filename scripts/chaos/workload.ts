import type { Generation } from './archive';
import { CaseBuilder } from './cases';
import type { Scenario } from './runner';
import { FILING } from './scenarios/filing';
import { INTERFERENCE } from './scenarios/interference';
import { ORDER } from './scenarios/order';
import { ORIGIN } from './scenarios/origin';
import { inTurn } from './scenarios/script';
import { SeededRandom } from './seeded-random';

const SCRIPTS = { ...FILING, ...ORDER, ...ORIGIN, ...INTERFERENCE };

type ScriptName = keyof typeof SCRIPTS;

/** One round has each script once, and more of these. That makes about 45 submissions. */
const EXTRA: ScriptName[] = ['overlap', 'create', 'create', 'create', 'create', 'create', 'create'];

/** Of each two rounds one has each generation. Chance picks which, so that no variant is tied to a generation. */
function generationOf(seed: string, name: string, round: number): Generation {
  const pair = new SeededRandom(`${seed}/${name}/${Math.floor(round / 2)}`).shuffle<Generation>([1, 2]);
  return inTurn(round, pair);
}

/** The seed fixes the scenarios, which have exactly `count` submissions in all. */
export function createScenarios(seed: string, count: number): Scenario[] {
  const scenarios: Scenario[] = [];
  const order = new SeededRandom(`${seed}/order`);
  const deck: ScriptName[] = [];
  let made = 0;

  function write(name: ScriptName): Scenario {
    const random = new SeededRandom(`${seed}/${made}`);
    const round = scenarios.filter((scenario) => scenario.name === name).length;
    const generation = generationOf(seed, name, round);
    const builder = new CaseBuilder(made, random, generation);
    const play = SCRIPTS[name](builder, random, round);
    const path = builder.cases[0]?.isCreate ? undefined : `¶Shared¶f${made}`;
    const personSeed = name === 'editedAtOnce' || random.oneIn(3) ? undefined : `${seed}/${made}/person`;
    return { name, cases: builder.cases, path, generation, personSeed, random, play };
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
