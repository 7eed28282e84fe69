// The chaos run's forms and sources. cases.ts says what a submission of each form asks for.
import { GENERATIONS, type Generation, HEAD, MASKS, RENAMING_WORKFLOW, SLOTS, TEMPLATES, WORKFLOW } from './archive';
import type { Values } from './model';

/** The dialog field for each value that `edit` can set. One attribute and one map key are both called A on purpose. */
export const INPUTS: Values = {
  A: 'A',
  B: 'B',
  COUNT: 'COUNT',
  AMOUNT: 'AMOUNT',
  DUE: 'DUE',
  ITEMS: 'ITEMS',
  name: 'name',
  place: 'place',
  'objekte/A': 'mapA',
  'objekte/TOTAL': 'total',
  'formdata/NOTE': 'note',
};

export const formId = (kind: string, generation: Generation, workflow?: string): string =>
  [kind, generation, workflow ?? []].flat().join('-');

const sourceId = (generation: Generation): string => `cases${generation}`;

export function sources(): object[] {
  return GENERATIONS.map((generation) => ({
    id: sourceId(generation),
    conn: 'archive',
    sourceSpecific: { mask: MASKS[generation] },
  }));
}

export function forms(): object[] {
  return GENERATIONS.flatMap(formsOf);
}

function formsOf(generation: Generation): object[] {
  const form = (kind: string, onSubmit: Record<string, unknown>, fields: string[]): object => ({
    id: formId(kind, generation, onSubmit.workflow as string | undefined),
    onSubmit: { type: 'ELO', connection: 'archive', mode: 'UPDATE', ...onSubmit },
    dialog: { pages: [{ fields: fields.map((name) => ({ name })) }] },
  });
  const qualified = (line: string): string => (generation === 2 ? `${HEAD}.${line}` : line);
  const processors = (values: Values): object[] => Object.entries(values).map(([field, value]) => ({ field, value }));
  const strings = (values: Values): object => ({ domain: 'objekte', fieldProcessor: processors(values) });
  const note = { domain: 'formdata', type: 'blob', fieldProcessor: processors({ NOTE: '{{note}}' }) };

  const filing = { mode: 'CREATE', mask: MASKS[generation], path: '¶Filed¶{{GROUP}}', folderName: '{{TAG}}' };
  const filingFields = ['TAG', 'GROUP', 'A', 'AMOUNT', 'DUE', 'ITEMS', 'note'];
  const editing = {
    fieldProcessor: processors({ NEW_NAME: '{{name}}', NEW_PLACE: '{{place}}' }),
    folderName: '{{NEW_NAME}}',
    path: '{{#if NEW_PLACE}}¶Places¶{{NEW_PLACE}}{{/if}}',
    maps: [strings({ A: '{{mapA}}', TOTAL: '{{total}}' }), note],
  };
  const editingFields = ['key', 'TAG', ...Object.values(INPUTS)];
  const deciding = (verdict: string): Record<string, unknown> => ({
    conditions: [{ expression: `{{eq ORIGIN_${qualified('STATE')} "open"}}`, errorMessage: 'It has been decided.' }],
    fieldProcessor: processors({ [qualified('STATE')]: `${verdict} by {{TAG}}`, NEW_NAME: '{{name}}' }),
    folderName: '{{NEW_NAME}}',
  });
  const counting = (line: string): Record<string, unknown> => ({
    fieldProcessor: processors({ COUNT: `{{add ORIGIN_${line} 1}}`, TRAIL: 'TRAIL {{COUNT}} by {{TAG}}' }),
  });
  const numbering = {
    ...counting(qualified('COUNT')),
    folderName: 'name {{COUNT}} by {{TAG}}',
    maps: [strings({ TOTAL: 'TOTAL {{add ORIGIN_COUNT 1}} by {{TAG}}' })],
  };
  const startingWorkflow = (workflow: string): object[] => {
    const start = { workflow, workflowname: '{{TAG}}' };
    return [
      form('create', { ...filing, ...start, maps: [note], index: sourceId(generation) }, filingFields),
      form('copy', { ...filing, ...start, maps: [note], sourcePath: TEMPLATES[generation] }, filingFields),
      form('review', { ...editing, ...start }, editingFields),
    ];
  };
  const changingMask = (slot: number): object =>
    form(`mask${slot}`, { ...editing, mask: `${MASKS[1]}${slot}` }, editingFields);
  return [
    ...[WORKFLOW, RENAMING_WORKFLOW].flatMap(startingWorkflow),
    ...(generation === 1 ? SLOTS.map(changingMask) : []),
    form('edit', editing, editingFields),
    form('approve', deciding('approve'), ['key', 'TAG', 'name']),
    form('decline', deciding('decline'), ['key', 'TAG', 'name']),
    form('count', counting('COUNT'), ['key', 'TAG']),
    form('number', numbering, ['key', 'TAG']),
  ];
}
