import { z } from 'zod';
import { parseOrThrow } from './errors';
import { count, flag, list, text } from './seed/scalars';

const WRITES = [
  'checkoutSord',
  'checkinSord',
  'checkinDocEnd',
  'checkinMap',
  'copySord',
  'deleteSord',
  'startWorkFlow',
  'terminateWorkFlow',
] as const;

/** Every switch, with its default. docs/sandbox.md says what each one does. */
const SWITCHES = {
  // Where ELO's sources allow two readings.
  splitsExactNames: flag.default(true),
  splitsIndexValues: flag.default(true),
  parsesOperatorsInOneTerm: flag.default(false),
  starterSeesWorkflow: flag.default(false),
  lockBlocksMaps: flag.default(true),
  lockBlocksChildren: flag.default(true),
  lockBlocksWorkflows: flag.default(true),
  lockedBelowAnswersFalse: flag.default(true),
  roundsSurplusDecimals: flag.default(true),
  padsNumbers: flag.default(true),
  padsDates: flag.default(true),
  checksUsers: flag.default(true),
  keepsOmittedLines: flag.default(false),
  protectsUnreadableLines: flag.default(false),
  refusesUnwritableLines: flag.default(false),
  maskChangeMatchesKeys: flag.default(false),
  cardinalityAsNumber: flag.default(false),
  keepsOmittedAssociations: flag.default(false),
  enforcesCardinality: flag.default(false),
  enforcesKeywordLists: flag.default(false),
  fileNameOnGeneration2: flag.default(false),
  refusesWrongStorage: flag.default(false),
  hidesUnreadableIds: flag.default(true),
  onExistingGuid: z.enum(['already-exists', 'database-error', 'update']).default('already-exists'),
  emptyJobReply: flag.default(false),
  forgetFinishedJobs: flag.default(false),
  checkoutWithoutSord: flag.default(false),
  basicRefusedWith3008: flag.default(false),

  // The conditions of a particular site.
  balancer: z.enum(['off', 'cookie', 'approved-cookie', 'round-robin']).default('off'),
  internalHostInUrls: flag.default(false),
  decimalSeparator: z.enum(['.', ',']).default('.'),
  proxy: text.pipe(z.string().regex(/^$|^[^:]+:/, 'expected user:password, or nothing')).default(''),
  brokenMultipart: flag.default(false),
  ignoresFolderGuid: flag.default(false),
  ignoresDocumentGuid: flag.default(false),
  deleteAnswersFalse: flag.default(false),
  discardedWrites: list(z.enum(WRITES)).default([]),
  cutsTextAt: count.default(0),
  copyDelayMs: count.default(0),

  // Servers that break one of Pilcrow's assumptions. `pilcrow probe` has to notice each.
  missingConstants: list(text).default([]),
  doublesExistingGuid: flag.default(false),
  doublesPaths: flag.default(false),
  emptyIndex: flag.default(false),
  cutsFilesAt: count.default(0),
  replacesMaps: flag.default(false),
  copyLeavesOut: list(z.enum(['documents', 'maps'])).default([]),
  lockNamePrefix: text.default(''),
  refusesOwnLock: flag.default(false),
  ignoresUnlock: z.enum(['never', 'with-members', 'alone']).default('never'),
  ignoresFolderValues: flag.default(false),
  writesAllMembers: flag.default(false),
  stampOffsetMinutes: text.transform(Number).pipe(z.int()).default(0),
};

export const odditiesSchema = z.strictObject(SWITCHES);

/** Behaviour in which Indexservers differ, or may differ. */
export type Oddities = z.output<typeof odditiesSchema>;

/** What a check-in of a new object does when its GUID is taken. ELO documents none of the three. */
export type ExistingGuid = Oddities['onExistingGuid'];

/** Makes all changes, or none if one is wrong. */
export function changeOddities(oddities: Oddities, changes: object): void {
  Object.assign(oddities, parseOrThrow(odditiesSchema, { ...oddities, ...changes }, 'A switch'));
}

/** A view that checks each assignment, so that a misspelt switch cannot silently do nothing. */
export function guardOddities(oddities: Oddities): Oddities {
  return new Proxy(oddities, {
    set(_target, key, value) {
      changeOddities(oddities, { [key]: value });
      return true;
    },
  });
}
