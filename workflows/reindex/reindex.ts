import {
  ApplicationFailure,
  continueAsNew,
  proxyActivities,
  setCurrentDetails,
  setHandler,
  uuid4,
  workflowInfo,
} from '@temporalio/workflow';
import type { Activities } from '../../activities';
import type { PageResult, ReindexRun } from '../../activities/reindex/full-reindex';
import type { ReindexProgress } from '../../contract/entries';
import { HARD_LIMITS } from '../../contract/limits';
import { progressQuery } from '../../contract/messages';
import { REFUSAL } from '../../contract/names';
import { LONG_RETRY } from '../activity-options';
import {
  fitsPayload,
  isInstant,
  isName,
  isText,
  listOf,
  objectWith,
  oneOf,
  optional,
  refuseUnless,
  wholeNumber,
} from '../input-checks';
import { escapeMarkdown } from '../markdown';

export interface ReindexInput {
  source: string;
  isScheduled?: boolean;
  /** Carried over when the history has grown long. */
  resume?: { run: ReindexRun; progress: ReindexProgress; after: string };
}

const PROBLEMS_REPORTED = 20;
const activity = (summary: string): Activities => proxyActivities<Activities>({ ...LONG_RETRY, summary });

/** Reads a whole source again, page by page, and so picks up what was changed directly in ELO. */
export async function reindex(input: ReindexInput): Promise<ReindexProgress> {
  const source = input?.source;
  if (typeof source !== 'string' || source.length > HARD_LIMITS.nameLength) {
    throw ApplicationFailure.nonRetryable('The input must be {"source": "<the id of a source>"}.', REFUSAL);
  }
  refuseUnless(
    input.resume == null || isResumeOf(source, input.resume),
    'without "resume", which only a running reindex sets',
  );
  const { run, progress } = input.resume ?? begin(source, input.isScheduled);
  let after = input.resume?.after ?? '';
  setHandler(progressQuery, () => progress);

  while (progress.phase !== 'done') {
    const { phase, total, created, updated, unchanged, failed } = progress;
    setCurrentDetails(
      `**${phase}** ${escapeMarkdown(source)}: ${created + updated + unchanged + failed} of ${total} objects`,
    );
    if (workflowInfo().continueAsNewSuggested)
      await continueAsNew<typeof reindex>({ source, resume: { run, progress, after } });

    if (phase === 'listing') {
      progress.total = await activity('Search ELO').listSource(run);
      progress.phase = 'indexing';
    } else if (phase === 'indexing') {
      after = addPage(progress, await activity('Index a page of objects').indexPage(run, after), 'removing');
    } else {
      after = addPage(
        progress,
        await activity('Remove a page of entries that are gone').removePage(run, after),
        'done',
      );
    }
  }
  await activity('Announce the changes').finishReindex(run);
  setCurrentDetails('');
  return progress;
}

function isResumeOf(source: string, resume: unknown): boolean {
  const isSource = (value: unknown): boolean => value === source && isName(value);
  const isTime = (value: unknown): boolean => isName(value) && isInstant(Date.parse(String(value)));
  const count = wholeNumber(0);
  const hasShape = objectWith({
    run: objectWith({ id: isName, source: isSource, now: isTime, retriedAt: optional(isInstant) }),
    progress: objectWith({
      phase: oneOf(['listing', 'indexing', 'removing']),
      total: count,
      created: count,
      updated: count,
      unchanged: count,
      removed: count,
      failed: count,
      problems: listOf(isText),
    }),
    after: (value) => value === '' || isName(value),
  });
  return hasShape(resume) && fitsPayload(resume);
}

function begin(source: string, isScheduled = false): { run: ReindexRun; progress: ReindexProgress } {
  return {
    run: { id: uuid4(), source, now: new Date().toISOString(), retriedAt: isScheduled ? undefined : Date.now() },
    progress: {
      source,
      phase: 'listing',
      total: 0,
      created: 0,
      updated: 0,
      unchanged: 0,
      removed: 0,
      failed: 0,
      problems: [],
    },
  };
}

/** Returns where the next page begins. */
function addPage(
  progress: ReindexProgress,
  { counts, problems, after }: PageResult,
  nextPhase: ReindexProgress['phase'],
): string {
  for (const outcome of Object.keys(counts) as (keyof typeof counts)[]) progress[outcome] += counts[outcome];
  progress.problems = [...progress.problems, ...problems].slice(0, PROBLEMS_REPORTED);
  if (after === undefined) progress.phase = nextPhase;
  return after ?? '';
}
