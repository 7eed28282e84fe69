// The chaos run's archive: its users, masks, workflow templates and first objects.
import type { Seed, SeedMask, SeedObject } from '../../sandbox/elo';

export type Generation = 1 | 2;

export const PERSON = 'anna';
export const PASSWORD = 'sandbox';
export const GENERATIONS: Generation[] = [1, 2];
export const MASKS: Record<Generation, string> = { 1: 'CASE', 2: 'CHAOS.CASE' };
export const TEMPLATES: Record<Generation, string> = { 1: '¶Template', 2: '¶Template 2' };
export const TEMPLATE_CHILDREN: string[] = ['Notes', 'Notes¶Checklist'];
export const WORKFLOW = 'Review';
/** A workflow of this template loses the name that it was started with. */
export const RENAMING_WORKFLOW = 'Approval';
export const PERSONS_PLACE = '¶Places¶By hand';
/** The mandatory association of the generation 2 mask. */
export const HEAD = 'HEAD';
/** A line with several values in generation 1, and an association with many rows in generation 2. */
export const ITEMS = 'ITEMS';
/** The attributes that every shared folder starts with. */
export const SEEDED = { A: 'A at first', STATE: 'open', COUNT: '0', AMOUNT: '0.5', DUE: '20260314' };
export const MOST_CASES_IN_SCENARIO = 5;
export const SLOTS: number[] = Array.from({ length: MOST_CASES_IN_SCENARIO }, (_, slot) => slot);

/** No form sets REMARK, so a person can always change it. */
const TEXT_LINES = ['TAG', 'GROUP', 'A', 'B', 'STATE', 'TRAIL', 'REMARK'];
const DUE = { key: 'DUE', type: 'isoDate' } as const;

function masks(): SeedMask[] {
  // ELO returns these as 000001.00, so counters and comparisons have to read through the padding.
  const numbers = ['COUNT', 'AMOUNT'].map((key) => ({ key, type: 'numberF2' as const, max: 9 }));
  const names = [MASKS[1], ...SLOTS.map((slot) => `${MASKS[1]}${slot}`)];
  return [
    ...names.map((name) => ({ name, fields: [...TEXT_LINES, ...numbers, DUE, ITEMS] })),
    {
      name: MASKS[2],
      generation: 2,
      aspects: [
        {
          name: HEAD,
          cardinality: 'MANDATORY',
          fields: [...TEXT_LINES, { key: 'COUNT', type: 'integer' }, { key: 'AMOUNT', type: 'fixedPoint' }, DUE],
        },
        // With a second line called STATE, forms have to say HEAD.STATE.
        { name: ITEMS, cardinality: 'OPTIONAL_MANY', fields: ['SKU', { key: 'QTY', type: 'integer' }, 'STATE'] },
      ],
    },
  ];
}

export function seedFor(folders: { path: string; generation: Generation }[]): Seed {
  const contents: Record<Generation, Partial<SeedObject>> = {
    1: { attributes: { ...SEEDED, [ITEMS]: ['first', 'second'] } },
    2: { aspects: { [HEAD]: SEEDED, [ITEMS]: [{ SKU: 'first', QTY: 7 }, { SKU: 'second' }] } },
  };
  const checklist = { name: 'checklist.txt', text: 'Check' };
  return {
    users: ['pilcrow', PERSON].map((name) => ({ name, password: PASSWORD })),
    masks: masks(),
    workflows: [WORKFLOW, { name: RENAMING_WORKFLOW, renameTo: 'Waiting for approval' }],
    objects: [
      // A copy cannot change to a generation 2 mask, so its source has that mask already.
      { path: TEMPLATES[2], mask: MASKS[2] },
      ...Object.values(TEMPLATES).map((path) => ({ path: `${path}¶Notes¶Checklist`, file: checklist })),
      ...[PERSONS_PLACE, ...SLOTS.map((slot) => `¶Places¶${slot}`)].map((path) => ({ path })),
      ...folders.map(({ path, generation }) => ({ path, mask: MASKS[generation], ...contents[generation] })),
    ],
  };
}
