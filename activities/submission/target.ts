// Reads the object that `key` names, and checks that the form and its user may act on it.
import {
  attributesOf,
  findSord,
  formatPath,
  type Ix,
  isRoot,
  kindOf,
  liesWithin,
  readMask,
  type Sord,
} from '../../adapters/elo';
import { type Entry, entryFields } from '../../contract/entries';
import type { Submission } from '../../contract/submission';
import { quote } from '../../expressions/values';
import { originDependenciesOf, readKey } from '../../planning';
import { attributeFields, layoutOf } from '../../planning/associations';
import { entryValues } from '../../planning/entry-origin';
import { Rejection, rejectIfAny } from '../../planning/findings';
import type { Form, OnSubmit } from '../../planning/form';
import { ORIGIN_PREFIX } from '../../planning/variables';
import type { Target } from './acceptance';
import { requireReadableOrigin } from './origin';
import { entriesOf, findReadable, type SourceAccess } from './source-access';
import { referenceTo } from './step-context';

export interface TargetRequest {
  ix: Ix;
  form: Form;
  submission: Submission;
  /** Needed by a form that is STRICT or reads the fields of its object's entry. */
  sources?: SourceAccess;
}

export async function readTarget(request: TargetRequest): Promise<{ target: Target; current: Sord }> {
  const { ix, form, submission } = request;
  const key = readKey(form, submission);
  const current = await (form.onSubmit.isStrict ? findReadable : findSord)(ix, key);
  // The scope comes first, because each other refusal tells something about the object.
  const entries = await requireInScope(request, current);
  if (!current) throw refusal('key-not-found', `ELO has no object ${key}.`);
  await checkObject(ix, form.onSubmit, current, key);
  return { target: await targetFrom(request, current, entries), current };
}

/** An object that the user may not see gets the same refusal as one that does not exist. Gives its entries if it read them. */
export async function requireInScope(request: TargetRequest, sord: Sord | undefined): Promise<Entry[] | undefined> {
  const { form, submission } = request;
  if (!form.onSubmit.isStrict) return undefined;
  const found = sord && (await entriesOf(sourcesOf(request), form.onSubmit.index, sord, submission.user));
  if (found?.isVisible) return found.entries;
  throw refusal('key-not-found', `The key ${readKey(form, submission)} names no entry that you may see.`);
}

export async function targetFrom(request: TargetRequest, current: Sord, entries?: Entry[]): Promise<Target> {
  const { ix, form } = request;
  const mask = await readMask(ix, current.mask);
  const associations = mask.associations && layoutOf(mask.associations);
  const own = attributesOf(current, mask);
  requireReadableOrigin(ix, form, mask, own);
  const ofEntry = await entryOrigin(request, current, attributeFields(own, associations), entries);
  return {
    sord: referenceTo(current),
    origin: { name: current.name, attributes: { ...own, ...ofEntry }, associations },
  };
}

/** An attribute keeps its name, so the sources are asked only for what the mask lacks. */
async function entryOrigin(
  request: TargetRequest,
  sord: Sord,
  attributes: object,
  known: Entry[] | undefined,
): Promise<Target['origin']['attributes']> {
  const { index } = request.form.onSubmit;
  const { names, readsAll } = originDependenciesOf(request.form);
  const isAttribute = (name: string): boolean =>
    [name, name.split('.')[0] ?? ''].some((key) => Object.hasOwn(attributes, key));
  if (index.length === 0 || (!readsAll && names.every(isAttribute))) return {};

  const entries = known ?? (await entriesOf(sourcesOf(request), index, sord)).entries;
  const all = readsAll ? entries.flatMap((entry) => [...Object.keys(entryFields(entry)), ...(entry.failed ?? [])]) : [];
  const { values, failed } = entryValues(
    [...new Set([...names, ...all])].filter((name) => !isAttribute(name)),
    entries,
  );
  // Taken for empty, such a value could let a condition pass.
  rejectIfAny(
    failed.map((name) => ({
      code: 'expression-failed',
      message: `The form reads ${quote(ORIGIN_PREFIX + name)}, which its source cannot compute for this object.`,
      subject: ORIGIN_PREFIX + name,
    })),
  );
  return values;
}

async function checkObject(ix: Ix, { mode, within }: OnSubmit, sord: Sord, key: string): Promise<void> {
  if (isRoot(sord)) throw refusal('key-invalid', `The key ${key} names the root of the archive.`);
  await requireWithin(ix, sord, within, key);
  if (mode === 'DELETE') return;
  if (sord.deleted) throw refusal('key-deleted', `The object ${key} has been deleted.`);
  if (kindOf(sord) !== 'folder')
    throw refusal('key-not-folder', `The object ${key} is a document; only folders can be updated.`);
}

export async function requireWithin(ix: Ix, sord: Sord, within: string[] | undefined, key: string): Promise<void> {
  if (!within || (await liesWithin(ix, sord, within))) return;
  throw refusal('key-outside', `The object ${key} does not lie in ${formatPath(within)}.`);
}

function sourcesOf({ sources }: TargetRequest): SourceAccess {
  if (!sources) throw new TypeError('A form that needs its sources was planned without them.');
  return sources;
}

function refusal(code: string, message: string): Rejection {
  return new Rejection([{ code, message, subject: 'key' }]);
}
