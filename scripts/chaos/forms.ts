// The chaos run's archive and forms, and for each form what a submission of it asks for.
import type { Seed } from '../../sandbox/elo';
import type { Intent, Values } from './model';
import type { SeededRandom } from './seeded-random';

export interface Case extends Intent {
  form: string;
  /** Without `key`, which is known only once the folder is there. */
  fields: Values;
  files: { name: string; content: Buffer }[];
  hasWorkflow: boolean;
  isCopy?: boolean;
}

export const PERSON = 'anna';
export const PASSWORD = 'sandbox';
export const TEMPLATE_CHILDREN: string[] = ['Notes', 'Notes¶Checklist'];
export const PERSONS_PLACE = '¶Places¶By hand';
/** The attributes that every shared folder starts with. */
export const SEEDED = { A: 'A at first', STATE: 'open', COUNT: '0' };
export const MOST_CASES_IN_SCENARIO = 5;

/** The dialog field for each value that `edit` can set. One attribute and one map key are both called A on purpose. */
const INPUTS: Values = {
  A: 'A',
  B: 'B',
  COUNT: 'COUNT',
  name: 'name',
  place: 'place',
  'objekte/A': 'mapA',
  'objekte/TOTAL': 'total',
  'formdata/NOTE': 'note',
};
const SLOTS = Array.from({ length: MOST_CASES_IN_SCENARIO }, (_, slot) => slot);

export function seedFor(folders: string[]): Seed {
  const fields = ['TAG', 'GROUP', 'A', 'B', 'STATE', 'COUNT', 'TRAIL'];
  return {
    users: ['pilcrow', PERSON].map((name) => ({ name, password: PASSWORD })),
    masks: ['CASE', ...SLOTS.map((slot) => `CASE${slot}`)].map((name) => ({ name, fields })),
    workflows: ['Review'],
    objects: [
      { path: '¶Template¶Notes¶Checklist', file: { name: 'checklist.txt', text: 'Check' } },
      ...[PERSONS_PLACE, ...SLOTS.map((slot) => `¶Places¶${slot}`)].map((path) => ({ path })),
      ...folders.map((path) => ({ path, mask: 'CASE', attributes: SEEDED })),
    ],
  };
}

export function forms(): object[] {
  const form = (id: string, onSubmit: object, fields: string[]): object => ({
    id,
    onSubmit: { type: 'ELO', connection: 'archive', mode: 'UPDATE', ...onSubmit },
    dialog: { pages: [{ fields: fields.map((name) => ({ name })) }] },
  });
  const processors = (values: Values): object[] => Object.entries(values).map(([field, value]) => ({ field, value }));
  const strings = (values: Values): object => ({ domain: 'objekte', fieldProcessor: processors(values) });
  const note = { domain: 'formdata', type: 'blob', fieldProcessor: processors({ NOTE: '{{note}}' }) };
  const review = { workflow: 'Review', workflowname: '{{TAG}}' };

  const filing = { ...review, mode: 'CREATE', mask: 'CASE', path: '¶Filed¶{{GROUP}}', folderName: '{{TAG}}' };
  const filingFields = ['TAG', 'GROUP', 'A', 'note'];
  const editing = {
    fieldProcessor: processors({ NEW_NAME: '{{name}}', NEW_PLACE: '{{place}}' }),
    folderName: '{{NEW_NAME}}',
    path: '{{#if NEW_PLACE}}¶Places¶{{NEW_PLACE}}{{/if}}',
    maps: [strings({ A: '{{mapA}}', TOTAL: '{{total}}' }), note],
  };
  const editingFields = ['key', 'TAG', ...Object.values(INPUTS)];
  const deciding = (verdict: string): object => ({
    conditions: [{ expression: '{{eq ORIGIN_STATE "open"}}', errorMessage: 'It has been decided.' }],
    fieldProcessor: processors({ STATE: `${verdict} by {{TAG}}`, NEW_NAME: '{{name}}' }),
    folderName: '{{NEW_NAME}}',
  });
  const counting = {
    fieldProcessor: processors({ COUNT: '{{add ORIGIN_COUNT 1}}', TRAIL: 'TRAIL {{COUNT}} by {{TAG}}' }),
  };
  const numbering = {
    ...counting,
    folderName: 'name {{COUNT}} by {{TAG}}',
    maps: [strings({ TOTAL: 'TOTAL {{add ORIGIN_COUNT 1}} by {{TAG}}' })],
  };
  return [
    form('create', { ...filing, maps: [note], index: 'cases' }, filingFields),
    form('copy', { ...filing, maps: [note], sourcePath: '¶Template' }, filingFields),
    form('edit', editing, editingFields),
    form('review', { ...editing, ...review }, editingFields),
    ...SLOTS.map((slot) => form(`mask${slot}`, { ...editing, mask: `CASE${slot}` }, editingFields)),
    form('approve', deciding('approve'), ['key', 'TAG', 'name']),
    form('decline', deciding('decline'), ['key', 'TAG', 'name']),
    form('count', counting, ['key', 'TAG']),
    form('number', numbering, ['key', 'TAG']),
  ];
}

/** Makes the submissions of one folder. No two ask for the same value, so each write shows who made it. */
export class CaseBuilder {
  readonly cases: Case[] = [];

  constructor(
    private readonly firstNumber: number,
    private readonly random: SeededRandom,
  ) {}

  create(form: 'create' | 'copy'): Case {
    const id = this.nextId;
    const fields = { TAG: id, GROUP: `g${this.random.between(0, 6)}`, A: `A by ${id}` };
    const sets = { ...fields, name: id, place: `¶Filed¶${fields.GROUP}`, mask: 'CASE', 'formdata/NOTE': id };
    const extras = { files: this.files(this.random.between(1, 2)), hasWorkflow: true, isCopy: form === 'copy' };
    return this.add({ form, fields: { ...fields, note: id }, sets, isCreate: true, ...extras });
  }

  /** An UPDATE of these fields. Now and then it also brings a file and starts a workflow. */
  edit(wanted: string[], given: Values = {}): Case {
    const [id, slot] = [this.nextId, this.cases.length];
    const unique: Values = { place: `¶Places¶${slot}`, mask: `CASE${slot}`, COUNT: `${slot + 1}000`, ...given };
    const [sets, fields]: [Values, Values] = [{}, {}];
    for (const field of wanted) {
      const value = unique[field] ?? `${field} by ${id}`;
      sets[field] = value;
      if (INPUTS[field]) fields[INPUTS[field]] = field === 'place' ? String(slot) : value;
    }
    if (sets.mask) return this.add({ form: `mask${slot}`, fields, sets });
    if (!this.random.oneIn(10)) return this.add({ form: 'edit', fields, sets });
    const extras = { files: this.files(1), hasWorkflow: true };
    return this.add({ form: 'review', fields: { ...fields, TAG: id }, sets: { ...sets, TAG: id }, ...extras });
  }

  decide(form: 'approve' | 'decline', renames: boolean): Case {
    const id = this.nextId;
    const fields = { TAG: id, ...(renames && { name: `name by ${id}` }) };
    const origin = { reads: ['STATE'], condition: ({ STATE }: Values) => STATE === 'open' };
    return this.add({ form, fields, sets: { ...fields, STATE: `${form} by ${id}` }, origin });
  }

  /** `number` also renames the folder before it counts, and writes a map afterwards. */
  count(form: 'count' | 'number'): Case {
    const id = this.nextId;
    const computes = (origin: Values): Values => {
      const COUNT = String(Number(origin.COUNT) + 1);
      const signed = (label: string): string => `${label} ${COUNT} by ${id}`;
      const more = form === 'number' && { name: signed('name'), 'objekte/TOTAL': signed('TOTAL') };
      return { COUNT, TRAIL: signed('TRAIL'), ...more };
    };
    return this.add({ form, fields: { TAG: id }, sets: { TAG: id }, origin: { reads: ['COUNT'], computes } });
  }

  private get nextId(): string {
    return `s${this.firstNumber + this.cases.length}`;
  }

  private files(count: number): Case['files'] {
    return Array.from({ length: count }, (_, at) => ({
      name: `${this.nextId}-${at}.bin`,
      content: this.random.bytes(this.random.between(1, 100_000)),
    }));
  }

  private add(parts: Pick<Case, 'form' | 'fields' | 'sets'> & Partial<Case>): Case {
    const entry = { id: this.nextId, files: [], hasWorkflow: false, ...parts };
    this.cases.push(entry);
    return entry;
  }
}
