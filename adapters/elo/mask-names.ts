import type { Ix } from './connection';
import { EloError } from './errors';

export async function maskNotFound(_ix: Ix, reference: string): Promise<EloError> {
  return new EloError('permanent', 'mask-not-found', `ELO has no mask "${reference}".`);
}
