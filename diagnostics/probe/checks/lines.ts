import { hasAttributes } from '../../../adapters/elo';
import type { DraftAttribute } from '../../../contract/plan';
import { holdsNumbers, type MaskLine } from '../../../planning/mask-line';
import type { Check, ProbeContext } from '../check';
import { remedyFor } from '../errors';
import {
  chosenMask,
  createMasked,
  draftOf,
  firstSamples,
  nameOf,
  objectToUpdate,
  sampleLines,
  tryUpdate,
} from '../masked-object';
import { Failure, Interruption, NO_REMEDY, Skip, verify, whatHappened } from '../outcomes';

const right = 'write access to the mask and its lines';
const remedy = `${NO_REMEDY} Look for a script in ELO that changes or refuses the values, or leave these lines out of the forms.`;

/** One update, under the name that the report gives it. */
type Trial = { name: string; draft: DraftAttribute } | { name: string; lacking: string };

const holdsTime = ({ kind }: MaskLine): boolean => kind === 'date' || kind === 'dateTime' || kind === 'time';

export const maskCreate: Check = {
  id: 'mask-create',
  right,
  remedy,
  async run(context) {
    const mask = chosenMask(context);
    const attributes = await firstSamples(context);
    const stored = await createMasked(context, 'filled', attributes);
    verify(Number(stored.mask) === mask.id, 'ELO stored the new object with another mask.');
    const changed = attributes.filter((attribute) => !hasAttributes(stored, mask, [attribute]));
    verify(
      changed.length === 0,
      `The new object lacks the values of ${changed.map(nameOf).join(', ')}, or has others.`,
    );
    return `A new object has the mask, and the ${attributes.length} attributes of its first check-in.`;
  },
};

export const numbers: Check = {
  id: 'numbers',
  right,
  remedy,
  run: async (context) => tryEach(context, 'a number line', await trialsOf(context, holdsNumbers)),
};

export const dates: Check = {
  id: 'dates',
  right,
  remedy,
  run: async (context) => tryEach(context, 'a date or time line', await trialsOf(context, holdsTime)),
};

export const otherLines: Check = {
  id: 'other-lines',
  right,
  remedy,
  async run(context) {
    const trials = await trialsOf(context, (line) => !holdsNumbers(line) && !holdsTime(line));
    return tryEach(context, 'a line of another type', trials);
  },
};

export const aspectRows: Check = {
  id: 'aspect-rows',
  right,
  remedy,
  async run(context) {
    const samples = new Map([...(await context.shared(sampleLines))].map(([{ key }, values]) => [key, values]));
    const lists = (chosenMask(context).associations ?? []).filter(({ isList }) => isList);
    const trials = lists.flatMap(({ name, lines }): Trial[] => {
      const cells = lines.flatMap((line) => {
        const values = samples.get(`${name}.${line.key}`);
        return Array.isArray(values) ? [{ line, values }] : [];
      });
      const row = (at: number): string =>
        JSON.stringify(
          Object.fromEntries(
            cells.map(({ line, values }) => [line.key, holdsNumbers(line) ? Number(values[at]) : values[at]]),
          ),
        );
      const label = nameOf({ key: name });
      if (cells.length === 0) return [{ name: label, lacking: 'no line has a sample' }];
      return [
        { name: `${label} with two rows`, draft: { key: name, values: [row(0), row(1)], isIngredient: false } },
        { name: `${label} with one again`, draft: { key: name, values: [row(1)], isIngredient: false } },
      ];
    });
    return tryEach(context, 'an aspect that takes many rows', trials);
  },
};

async function trialsOf(context: ProbeContext, isWanted: (line: MaskLine) => boolean): Promise<Trial[]> {
  return [...(await context.shared(sampleLines))]
    .filter(([line]) => isWanted(line))
    .map(([line, samples]) => ({
      name: nameOf(line),
      ...('lacking' in samples ? samples : { draft: draftOf(line, samples[1]) }),
    }));
}

/** Each trial is an update of its own, so that one refusal hides no other line. */
async function tryEach(context: ProbeContext, subject: string, trials: Trial[]): Promise<string> {
  if (trials.length === 0) throw new Skip(`It needs a --mask with ${subject}.`);
  await context.shared(objectToUpdate);
  const [whole, faults, untried]: [string[], string[], string[]] = [[], [], []];
  let ownRemedy: string | undefined;
  for (const trial of trials) {
    try {
      if ('lacking' in trial) throw new Skip(trial.lacking);
      if (await tryUpdate(context, [trial.draft])) whole.push(trial.name);
      else faults.push(`${trial.name}: The sample did not come back as it was written.`);
    } catch (error) {
      if (error instanceof Interruption) throw error;
      if (error instanceof Skip) untried.push(`${trial.name} (${error.message})`);
      else {
        faults.push(`${trial.name}: ${whatHappened(error)}`);
        ownRemedy ??= remedyFor(error, right);
      }
    }
  }
  const seen = [
    ...faults,
    ...(whole.length > 0 ? [`A sample came back as it was written: ${whole.join(', ')}.`] : []),
    ...(untried.length > 0 ? [`Not tried: ${untried.join(', ')}.`] : []),
  ].join(' ');
  if (faults.length > 0) throw new Failure(seen, ownRemedy);
  if (whole.length === 0) throw new Skip(seen);
  return seen;
}
