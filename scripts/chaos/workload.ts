import { createHash } from 'node:crypto';
import type { NewSubmission } from '../../client';
import type { Seed } from '../../sandbox/elo';

export interface Case {
  kind: 'create' | 'copy' | 'update';
  /** A unique text that is part of everything that the submission writes. */
  tag: string;
  /** Where its values and files have to end up. */
  path: string;
  attribute: string;
  files: { name: string; content: Buffer }[];
  submission: NewSubmission;
}

export const TEMPLATE_CHILDREN = ['Notes', 'Notes¶Checklist'];
const SHARED_FOLDERS = 5;
const UPDATE_EVERY = 10;

/** Bytes that depend on the seed and the label alone. */
export function seededBytes(seed: string, label: string, length: number): Buffer {
  return createHash('shake256', { outputLength: length }).update(`${seed}/${label}`).digest();
}

/** Seven in ten create a folder, two copy a tree, and one updates a folder that others update too. */
export function createCases(seed: string, count: number): Case[] {
  return Array.from({ length: count }, (_, index): Case => {
    const tag = `s${index}`;
    const [fileCount = 0, size = 0] = seededBytes(seed, tag, 2);
    const files = Array.from({ length: 1 + (fileCount % 3) }, (_, at) => ({
      name: `${tag}-${at}.bin`,
      content: seededBytes(seed, `${tag}/${at}`, 1 + size * 400),
    }));
    const common = { tag, files };
    if (index % UPDATE_EVERY === 0) {
      // Consecutive updates share a folder, so that they really run concurrently on it.
      const folder = Math.floor(index / UPDATE_EVERY / 3) % SHARED_FOLDERS;
      const attribute = `U${index / UPDATE_EVERY}`;
      const submission = { id: tag, form: 'update', fields: { tag, [attribute]: tag }, attachments: files };
      return { ...common, kind: 'update', path: `¶Shared¶${folder}`, attribute, submission };
    }
    const kind = index % 5 === 1 ? 'copy' : 'create';
    const group = `g${index % 7}`;
    const submission = { id: tag, form: kind, fields: { tag, group }, attachments: files };
    return { ...common, kind, path: `¶Filed¶${group}¶${tag}`, attribute: 'TAG', submission };
  });
}

export function seedFor(cases: Case[]): Seed {
  return {
    users: [{ name: 'pilcrow', password: 'sandbox' }],
    masks: [
      { name: 'CASE', fields: ['TAG', 'GROUP'] },
      { name: 'SHARED', fields: updatedKeys(cases) },
    ],
    workflows: ['Review'],
    objects: [
      { path: '¶Template¶Notes¶Checklist', file: { name: 'checklist.txt', text: 'Check' } },
      ...Array.from({ length: SHARED_FOLDERS }, (_, folder) => ({ path: `¶Shared¶${folder}`, mask: 'SHARED' })),
    ],
  };
}

export function formsFor(cases: Case[]): object[] {
  const form = (id: string, onSubmit: object, fields: string[]): object => ({
    id,
    onSubmit: { type: 'ELO', connection: 'archive', workflow: 'Review', ...onSubmit },
    dialog: { pages: [{ fields: fields.map((name) => ({ name })) }] },
  });
  const maps = [{ domain: 'formdata', type: 'blob', fieldProcessor: [{ field: 'NOTE', value: '{{tag}}' }] }];
  const filing = {
    mode: 'CREATE',
    mask: 'CASE',
    path: '¶Filed¶{{group}}',
    folderName: '{{tag}}',
    maps,
    index: 'cases',
  };
  return [
    form('create', filing, ['tag', 'group']),
    form('copy', { ...filing, sourcePath: '¶Template' }, ['tag', 'group']),
    form('update', { mode: 'UPDATE', maps }, ['key', 'tag', ...updatedKeys(cases)]),
  ];
}

function updatedKeys(cases: Case[]): string[] {
  return cases.filter(({ kind }) => kind === 'update').map(({ attribute }) => attribute);
}
