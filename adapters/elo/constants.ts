import type { EloLimits } from '../../planning/types';
import { required } from './errors';

/** Says which members of an object a call reads or writes. The value exceeds 2^53, so it stays a string. */
export interface Selector {
  bset: string;
}

export interface Constants {
  limits: EloLimits;
  sord: Record<'all' | 'lean' | 'forEntry' | 'name' | 'attributes' | 'maskAndAttributes' | 'onlyUnlock', Selector>;
  wholeMask: Selector;
  leanWorkflow: Selector;
  /** For the constants that not every Indexserver has. These throw if there is neither a value nor a fallback. */
  selector(group: string, name: string, fallback?: bigint): Selector;
  number(group: string, name: string, fallback?: number): number;
}

/** The members of `mbAll` that no entry is made from. */
const UNUSED_BY_ENTRIES = ['mbAclItems', 'mbAttVersionMembers', 'mbLinks', 'mbParentIds', 'mbReplNames', 'mbReplSet'];

export const NO_LOCK: Selector = { bset: '0' };
/** Locks on a checkout and unlocks on a check-in. Unlike the other lock modes, it has the same value in all sources. */
export const LOCK: Selector = { bset: '1' };

type Value = string | number | { bset?: string | number };
export type RawConstants = Record<string, Record<string, Value | undefined> | undefined>;

/**
 * The high selector bits moved between Indexserver versions and the lengths belong to the installation, so both come
 * from `getConstants`. Only values that are the same everywhere, or ELO's usual lengths, have a fallback.
 */
export function readConstants(raw: RawConstants): Constants {
  const bits = (group: string, name: string, fallback?: bigint): bigint => {
    const value = raw[group]?.[name];
    return BigInt(
      required((typeof value === 'object' ? value.bset : value) ?? fallback, `getConstants (${group}.${name})`),
    );
  };
  const length = (group: string, name: string, fallback: number): number => Number(raw[group]?.[name]) || fallback;
  const selector = (value: bigint): Selector => ({ bset: String(value) });

  const attributes = bits('SORD', 'mbObjKeys');
  return {
    limits: {
      name: length('SORD', 'lnName', 128),
      attribute: length('OBJ_KEY', 'lnData', 255),
      mapKey: length('MAP_DATA', 'lnKey', 255),
      mapValue: length('MAP_DATA', 'lnValue', 255),
      mapBlobBytes: length('FILE_DATA', 'MAX_BLOB_LENGTH', 1_048_576),
    },
    sord: {
      all: selector(bits('SORD', 'mbAll')),
      lean: selector(attributes | bits('SORD', 'mbLean', bits('SORD', 'mbAll'))),
      forEntry: selector(
        UNUSED_BY_ENTRIES.reduce((rest, name) => rest & ~bits('SORD', name, 0n), bits('SORD', 'mbAll')),
      ),
      name: selector(bits('SORD', 'mbName', 32n)),
      attributes: selector(attributes),
      maskAndAttributes: selector(attributes | bits('SORD', 'mbMask', 8192n)),
      onlyUnlock: selector(bits('SORD', 'mbOnlyUnlock', 0n)),
    },
    wholeMask: selector(bits('DOC_MASK', 'mbAll')),
    leanWorkflow: selector(bits('WORKFLOW', 'mbLean')),
    selector: (group, name, fallback) => selector(bits(group, name, fallback)),
    number: (group, name, fallback) => Number(bits(group, name, fallback === undefined ? undefined : BigInt(fallback))),
  };
}
