// The structure of a generation 2 mask.
import type { Association } from '../../planning/associations';
import { fromIndexValue, type RawAspectLine, toAspectLines, toIndexValue } from './aspect-lines';
import { type AclItem, accessTo } from './association-access';
import type { Ix } from './connection';
import { NO_LOCK } from './constants';
import { required } from './errors';

export interface RawAssociation {
  aspectId: number;
  cardinality?: string | number;
  aclItems?: AclItem[];
}

interface RawAspect {
  lines?: Record<string, RawAspectLine>;
}

/** A reply may have the position in this list instead of the name. */
const CARDINALITIES = ['OPTIONAL', 'MANDATORY', 'MANDATORY_MANY', 'OPTIONAL_MANY'];

export function readAssociations(ix: Ix, raw: Record<string, RawAssociation>): Promise<Association[]> {
  // Several associations may share an aspect.
  const ids = new Set(Object.values(raw).map(({ aspectId }) => String(aspectId)));
  const aspects = new Map([...ids].map((id) => [id, readAspect(ix, id)]));

  return Promise.all(
    Object.entries(raw).map(async ([name, { aspectId, cardinality, aclItems }]): Promise<Association> => {
      const { lines = {} } = required(await aspects.get(String(aspectId)), 'checkoutAspect');
      const known = CARDINALITIES.find((each, position) => [each, String(position)].includes(String(cardinality)));
      const occurrence = required(known, `checkoutDocMask (the cardinality of ${name})`);
      const { canRead, canWrite } = await accessTo(ix, aclItems);
      const barriers = { ...(!canRead && { isUnreadable: true }), ...(!canWrite && { isUnwritable: true }) };
      return {
        name,
        isUnreadable: !canRead,
        isList: occurrence.endsWith('_MANY'),
        isMandatory: occurrence.startsWith('MANDATORY'),
        hasDefaults: Object.values(lines).some(({ defaultValue }) => Boolean(defaultValue)),
        lines: (await toAspectLines(ix, lines)).map((line) => ({ ...line, ...barriers })),
        readBack: (line, value) => fromIndexValue(line, toIndexValue(line, value)),
      };
    }),
  );
}

async function readAspect(ix: Ix, aspectId: string): Promise<RawAspect | undefined> {
  const aspectZ = (await ix.constants()).selector('ASPECT', 'mbAll');
  return ix.call<RawAspect>('checkoutAspect', { aspectId, aspectZ, lockZ: NO_LOCK });
}
