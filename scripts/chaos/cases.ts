// The submissions of the chaos run: what each sends, and what it asks for by that.
import { type Generation, ITEMS, MASKS, RENAMING_WORKFLOW, WORKFLOW } from './archive';
import { formId, INPUTS } from './forms';
import type { Intent, Values } from './model';
import type { SeededRandom } from './seeded-random';
import { mapValues, textOf, type Value } from './values';

export interface Case extends Intent {
  form: string;
  /** Without `key`, which is known only once the folder is there. */
  fields: Record<string, Value>;
  files: { name: string; content: Buffer }[];
  /** The template of the workflow that it starts. */
  workflow?: string;
  isCopy?: boolean;
}

/** A value of this field that only this author has. `number` tells the authors of one folder apart, from 1 to 28. */
export function signedValue(field: string, author: string, number: number, generation: Generation): Value {
  const text = `${field} by ${author}`;
  if (field === 'COUNT') return `${number}000`;
  if (field === 'AMOUNT') return `${number}.5`;
  if (field === 'DUE') return `2027-02-${String(number).padStart(2, '0')}`;
  if (field !== ITEMS) return text;
  // The lists differ in length, so that a mixture of two would show.
  const items = Array.from({ length: 1 + (number % 3) }, (_, at) => ({ SKU: `${at} of ${text}`, QTY: number + at }));
  return generation === 2 ? items : items.map(({ SKU }) => SKU);
}

/** Makes the submissions of one folder. No two ask for the same value, so each write shows who made it. */
export class CaseBuilder {
  readonly cases: Case[] = [];

  constructor(
    private readonly firstNumber: number,
    private readonly random: SeededRandom,
    readonly generation: Generation = 1,
  ) {}

  /** What `edit` can set, apart from the counter. */
  get editable(): string[] {
    const fields = ['A', ITEMS, 'name', 'place', 'mask', 'objekte/A', 'AMOUNT', 'B', 'formdata/NOTE', 'DUE'];
    return fields.filter((field) => field !== 'mask' || this.generation === 1);
  }

  create(kind: 'create' | 'copy'): Case {
    const id = this.nextId;
    const GROUP = `g${this.random.between(0, 6)}`;
    const fields = { TAG: id, GROUP, ...this.signed(['A', 'AMOUNT', 'DUE', ITEMS]) };
    const sets = { ...fields, name: id, place: `¶Filed¶${GROUP}`, mask: MASKS[this.generation], 'formdata/NOTE': id };
    const extras = { files: this.files(this.random.between(1, 2)), workflow: this.workflow, isCopy: kind === 'copy' };
    return this.add(kind, { ...fields, note: id }, sets, { isCreate: true, ...extras });
  }

  /** An UPDATE of these fields. Now and then it also brings a file and starts a workflow. */
  edit(wanted: string[], given: Values = {}): Case {
    const [id, slot] = [this.nextId, this.cases.length];
    const fixed: Values = { place: `¶Places¶${slot}`, mask: `${MASKS[1]}${slot}`, ...given };
    const sets = mapValues(this.signed(wanted), (value, field) => fixed[field] ?? value);
    const fields: Case['fields'] = {};
    for (const [field, value] of Object.entries(sets)) {
      if (INPUTS[field]) fields[INPUTS[field]] = field === 'place' ? String(slot) : value;
    }
    if (sets.mask) return this.add(`mask${slot}`, fields, sets);
    if (!this.random.oneIn(10)) return this.add('edit', fields, sets);
    const extras = { files: this.files(1), workflow: this.workflow };
    return this.add('review', { ...fields, TAG: id }, { ...sets, TAG: id }, extras);
  }

  decide(verdict: 'approve' | 'decline', renames: boolean): Case {
    const id = this.nextId;
    const fields = { TAG: id, ...(renames && { name: `name by ${id}` }) };
    const origin = { reads: ['STATE'], condition: ({ STATE }: Values) => STATE === 'open' };
    return this.add(verdict, fields, { ...fields, STATE: `${verdict} by ${id}` }, { origin });
  }

  /** `number` also renames the folder before it counts, and writes a map afterwards. */
  count(kind: 'count' | 'number'): Case {
    const id = this.nextId;
    const computes = (origin: Values): Values => {
      const COUNT = String(Number(origin.COUNT) + 1);
      const signed = (label: string): string => `${label} ${COUNT} by ${id}`;
      const more = kind === 'number' && { name: signed('name'), 'objekte/TOTAL': signed('TOTAL') };
      return { COUNT, TRAIL: signed('TRAIL'), ...more };
    };
    return this.add(kind, { TAG: id }, { TAG: id }, { origin: { reads: ['COUNT'], computes } });
  }

  private get nextId(): string {
    return `s${this.firstNumber + this.cases.length}`;
  }

  private get workflow(): string {
    return (this.firstNumber + this.cases.length) % 2 === 0 ? WORKFLOW : RENAMING_WORKFLOW;
  }

  private signed(fields: string[]): Record<string, Value> {
    const number = this.cases.length + 1;
    return Object.fromEntries(fields.map((field) => [field, signedValue(field, this.nextId, number, this.generation)]));
  }

  private files(count: number): Case['files'] {
    return Array.from({ length: count }, (_, at) => ({
      name: `${this.nextId}-${at}.bin`,
      content: this.random.bytes(this.random.between(1, 100_000)),
    }));
  }

  private add(kind: string, fields: Case['fields'], values: Record<string, Value>, more: Partial<Case> = {}): Case {
    const form = formId(kind, this.generation, more.workflow);
    const sets = mapValues(values, (value, field) => textOf(field, value));
    const entry = { id: this.nextId, form, fields, sets, files: [], ...more };
    this.cases.push(entry);
    return entry;
  }
}
