import { plainLine } from './lines';
import type { Mask, Sord } from './records';

// A data folder of release 0.1.0 lacks some members. They are filled in as its records are read.

export function upgradeSord({ lockedBy, ...stored }: Partial<Sord> & { lockedBy?: string }): Sord {
  const locks = { sord: lockedBy, document: lockedBy };
  return { rank: stored.id, aspects: [], attachments: [], notes: [], locks, ...stored } as Sord;
}

export function upgradeMask(stored: Partial<Mask>): Mask {
  const lines = stored.lines?.map((line) => ({ ...plainLine(line.id, line.key), ...line }));
  const rules = { objectAccess: [], onCreate: { require: [], set: [] }, encryptionSet: 0, pathId: 0 };
  return { table: false, associations: [], ...rules, ...stored, lines } as Mask;
}
