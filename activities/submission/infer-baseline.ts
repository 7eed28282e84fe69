// 0.1.0 did not record what it wrote. A correction must tell that from other people's edits, so it is worked out again.
import {
  attributesOf,
  findByPath,
  formatPath,
  newSord,
  parentsOf,
  readMask,
  type Sord,
  withAttributes,
} from '../../adapters/elo';
import { attributeField, mapField, NAME_FIELD, PLACE_FIELD } from '../../contract/fields';
import type { WriteStep } from '../../contract/plan';
import { mapAttributesToMask } from '../../planning';
import type { Revision } from '../../planning/revision';
import type { Draft } from '../../planning/types';
import type { Acceptance } from './acceptance';
import { type Digests, digestOf, digestsOf, keepInferredBaseline, readBaseline } from './baseline';
import { formatOptionsFor } from './format-options';
import type { StepContext } from './step-context';
import type { Validation } from './validation';

/** In place of a digest. No value has it, so whatever ELO has counts as an edit. */
const UNKNOWN = 'unknown';

/** Keeps a baseline in which each value is as the submission found it, or as it left it. */
export async function inferBaseline(
  { step, accepted, request }: Validation,
  current: Sord,
  { first, draft }: Revision,
): Promise<void> {
  if (!accepted || accepted.isTracked || (await readBaseline(step))) return;
  const present = await digestsOf(step.ix, current);
  const digests = await digestsBefore(step, accepted, current, draft);
  const isFinished = (name: WriteStep): boolean => request.progress?.unfinished.includes(name) === false;
  function add(name: WriteStep, field: string, digest: string): void {
    // An unfinished step may or may not have written, so there ELO's value decides.
    if (isFinished(name) || present[field] === digest) digests[field] = digest;
  }

  if (first?.name) add('renameFolder', NAME_FIELD, digestOf(first.name));
  for (const [field, digest] of await attributesBy(step, first, current)) add('setAttributes', field, digest);
  for (const { domain, entries } of first?.maps ?? [])
    for (const { key, value } of entries) add('writeMapFields', mapField(domain, key), digestOf(value));

  const parents = parentsOf(current, first?.path);
  const found = accepted.target?.sord;
  const isWhereFound = found && formatPath([...parents, found.name]) === found.path;
  const isWherePut = first?.path && formatPath(parents).toLowerCase() === formatPath(first.path).toLowerCase();
  digests[PLACE_FIELD] = isWhereFound || isWherePut ? digestOf(Number(current.parentId)) : UNKNOWN;
  await keepInferredBaseline(step, digests, Date.parse(accepted.submittedAt));
}

/** The object before the submission's first write. A new folder had its mask's defaults, and a copy its source's values. */
async function digestsBefore(step: StepContext, accepted: Acceptance, current: Sord, draft: Draft): Promise<Digests> {
  const { ix } = step;
  if (accepted.target) return { ...(await readBaseline(step, accepted))?.digests };
  const template = draft.sourcePath
    ? await findByPath(ix, draft.sourcePath)
    : await newSord(ix, 'folder', Number(current.parentId), Number(current.mask));
  return { ...(template && (await digestsOf(ix, template))), [NAME_FIELD]: UNKNOWN };
}

async function attributesBy(step: StepContext, draft: Draft | undefined, sord: Sord): Promise<[string, string][]> {
  const mask = await readMask(step.ix, sord.mask);
  const options = formatOptionsFor(step.ix, step.config().application.timeZone, sord);
  const { attributes } = await mapAttributesToMask(draft?.attributes ?? [], mask, options, attributesOf(sord, mask));
  const asStored = attributesOf(withAttributes(sord, mask, attributes), mask);
  return attributes.map(({ key }) => [attributeField(key), digestOf(asStored[key])]);
}
