import {
  attributesOf,
  findSord,
  formatPath,
  type Ix,
  isRoot,
  kindOf,
  liesWithin,
  readMask,
  readSord,
  requireGeneration1,
  type Sord,
} from '../../adapters/elo';
import type { SordRef } from '../../contract/report';
import type { Submission } from '../../contract/submission';
import { readKey } from '../../planning';
import type { Form, OnSubmit } from '../../planning/form';
import { type PlanningContext, Rejection } from '../../planning/plan';
import { referenceTo } from './step';

/** The object that `key` names, as it was before the submission touched it. */
export interface Target {
  sord: SordRef;
  origin: NonNullable<PlanningContext['origin']>;
}

/** With `first`, the key has been checked before, and the submission itself may have moved or deleted its object. */
export async function readTarget(
  ix: Ix,
  form: Form,
  submission: Submission,
  first: Target | undefined,
): Promise<{ target?: Target; current?: Sord }> {
  const { onSubmit } = form;
  if (first)
    return { target: first, current: onSubmit.mode === 'UPDATE' ? await readSord(ix, first.sord.id) : undefined };

  const current = await checkKey(ix, onSubmit, readKey(form, submission));
  const mask = await readMask(ix, current.mask);
  // A plain delete needs no values; a condition must not judge by ones that only seem empty.
  if (onSubmit.mode === 'UPDATE' || onSubmit.conditions.length > 0) requireGeneration1(mask);
  const origin = { name: current.name, attributes: attributesOf(current, mask) };
  return { target: { sord: referenceTo(current), origin }, current };
}

async function checkKey(ix: Ix, { mode, within }: OnSubmit, key: string): Promise<Sord> {
  const refusal = (code: string, message: string): Rejection => new Rejection([{ code, message, subject: 'key' }]);
  const sord = await findSord(ix, key);
  if (!sord) throw refusal('key-not-found', `ELO has no object ${key}.`);
  if (isRoot(sord)) throw refusal('key-invalid', `The key ${key} names the root of the archive.`);
  if (within && !(await liesWithin(ix, sord, within))) {
    throw refusal('key-outside', `The object ${key} does not lie in ${formatPath(within)}.`);
  }
  if (mode === 'DELETE') return sord;
  if (sord.deleted) throw refusal('key-deleted', `The object ${key} has been deleted.`);
  if (kindOf(sord) !== 'folder')
    throw refusal('key-not-folder', `The object ${key} is a document; only folders can be updated.`);
  return sord;
}
