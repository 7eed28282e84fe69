import type { Resumption } from '../../contract/resumption';
import { fitsPayload, isInstant, isName, optional } from '../input-checks';

/** A resumption goes into the report, the activities' arguments and the database, each of which has its limits. */
export function isWithinLimits(resumption: Resumption): boolean {
  const { submittedAt, connection } = resumption;
  return (
    isName(submittedAt) && isInstant(Date.parse(submittedAt)) && optional(isName)(connection) && fitsPayload(resumption)
  );
}
