// The faults of a line that only an administrator can mend. They block a submission instead of rejecting it.
import type { MaskLine } from '../../planning/mask-line';
import type { Ix } from './connection';
import { EloError } from './errors';

export function unwritableError(ix: Ix, { key, unknownType }: MaskLine): EloError {
  if (unknownType !== undefined) {
    const message = `The line "${key}" has the type ${unknownType}, which Pilcrow cannot write. Take it out of the form, then retry.`;
    return new EloError('permanent', 'line-type-unknown', message);
  }
  const message = `The account "${ix.account}" may not write the line "${key}". Give it that right in the mask, or take the field out of the form, then retry.`;
  return new EloError('permanent', 'line-not-writable', message);
}

/** ELO shows these lines as empty, whatever they hold. `consequence` says why that matters here. */
export function requireReadable(ix: Ix, maskName: string, hidden: { key: string }[], consequence: string): void {
  if (hidden.length === 0) return;
  const keys = [...new Set(hidden.map(({ key }) => `"${key}"`))].join(', ');
  const message = `The account "${ix.account}" may not read ${keys} in the mask "${maskName}", so ${consequence}. Give it the right to read there, then retry.`;
  throw new EloError('permanent', 'line-not-readable', message);
}
