import type { Resumption } from '../../contract/resumption';
import { fitsPayload, isName, optional, wholeNumber } from '../input-checks';

/** The servers of one Temporal cluster may disagree about the time, but not by this much. */
const CLOCK_SKEW_MS = 3_600_000;

/** A resumption goes into the report, the activities' arguments and the database, each of which has its limits. */
export function isWithinLimits(resumption: Resumption): boolean {
  const { submittedAt, connection } = resumption;
  // A submission from the future would supersede every edit until then.
  const isPast = wholeNumber(0, Date.now() + CLOCK_SKEW_MS);
  return (
    isName(submittedAt) && isPast(Date.parse(submittedAt)) && optional(isName)(connection) && fitsPayload(resumption)
  );
}
