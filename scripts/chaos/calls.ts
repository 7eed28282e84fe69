// Tells what a call to the sandbox is about.
import type { Call } from '../../sandbox/elo';
import { isAttribute } from './model';
import { attributesOf, type Sord } from './values';

/** `check-in` writes the attributes and unlocks, and `write` is any other change to the object or below it. */
export type Purpose = 'read' | 'lock' | 'check-in' | 'unlock' | 'write';

export const ATTRIBUTES_BIT: bigint = 2n ** 53n;
const WRITES = ['checkinSord', 'checkinMap', 'copySord', 'checkinDocEnd', 'startWorkFlow'];

const bitsOf = (selector: unknown): bigint => BigInt((selector as { bset?: string } | undefined)?.bset ?? 0);

export function purposeOf({ method, body }: Call): Purpose {
  if (method === 'checkoutSord' && bitsOf(body.lockZ) > 0n) return 'lock';
  if (method === 'checkinSord' && bitsOf(body.sordZ) === 0n) return 'unlock';
  const isStored = method === 'checkinSord' && (body.sord as Sord).id !== -1;
  if (isStored && bitsOf(body.sordZ) & ATTRIBUTES_BIT) return 'check-in';
  return WRITES.includes(method) ? 'write' : 'read';
}

/** The id or GUID of the object that the call names. For a new object it is that of the parent. */
export function targetOf({ body }: Call): string {
  const sord = body.sord as Sord | undefined;
  return String(body.objId ?? (sord?.id === -1 ? sord.parentId : sord?.id));
}

/** Whether the call would store this value of an attribute, a map key or the name. */
export function carries({ method, body }: Call, field: string, value: string): boolean {
  if (isAttribute(field)) return method === 'checkinSord' && attributesOf(body.sord as Sord)[field] === value;
  return method === (field === 'name' ? 'checkinSord' : 'checkinMap') && textsIn(body).includes(value);
}

/** A blob's text travels in Base64. */
function textsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value, Buffer.from(value, 'base64').toString()];
  return value && typeof value === 'object' ? Object.values(value).flatMap(textsIn) : [];
}
