import type { Oddities } from './oddities';

export interface Reading {
  name: string;
  /** One switch, set to another value than its default. */
  oddities: Partial<Oddities>;
}

const SETTINGS: Record<string, Reading['oddities']> = {
  'an exact name is one term': { splitsExactNames: false },
  'an index value keeps its blanks': { splitsIndexValues: false },
  'ONE_TERM still parses operators': { parsesOperatorsInOneTerm: true },
  'the starter sees a workflow': { starterSeesWorkflow: true },
  'a lock lets maps through': { lockBlocksMaps: false },
  'a lock lets new children through': { lockBlocksChildren: false },
  'a lock lets workflows start': { lockBlocksWorkflows: false },
  'a lock below a delete gives 5022': { lockedBelowAnswersFalse: false },
  'surplus decimals are refused': { roundsSurplusDecimals: false },
  'numbers come back as sent': { padsNumbers: false },
  'dates come back as sent': { padsDates: false },
  'user lines take any name': { checksUsers: false },
  'a line left out is kept': { keepsOmittedLines: true },
  'unreadable lines are protected': { protectsUnreadableLines: true },
  'unwritable lines are refused': { refusesUnwritableLines: true },
  'a mask change matches by key': { maskChangeMatchesKeys: true },
  'cardinalities are numbers': { cardinalityAsNumber: true },
  'an association left out is kept': { keepsOmittedAssociations: true },
  'cardinalities are enforced': { enforcesCardinality: true },
  'keyword lists are enforced': { enforcesKeywordLists: true },
  'a generation 2 document has line 51': { fileNameOnGeneration2: true },
  'a version with the wrong storage is refused': { refusesWrongStorage: true },
  'an unreadable folder shows its id': { hidesUnreadableIds: false },
  'a repeated GUID is a database error': { onExistingGuid: 'database-error' },
  'a repeated GUID updates': { onExistingGuid: 'update' },
  'a copy ends before its reply': { emptyJobReply: true },
  'finished jobs are forgotten': { forgetFinishedJobs: true },
  'checkoutSord has no sord': { checkoutWithoutSord: true },
  'wrong Basic credentials give 3008': { basicRefusedWith3008: true },
  'several nodes, pinned by a cookie': { balancer: 'cookie' },
  'several nodes, pinned by a cookie with ELO-Approved': { balancer: 'approved-cookie' },
  'document URLs name an internal host': { internalHostInUrls: true },
};

/** A correct client works under each of these with no change to its own settings. */
export const READINGS: readonly Reading[] = Object.entries(SETTINGS).map(([name, oddities]) => ({ name, oddities }));
