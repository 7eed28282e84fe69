import { randomUUID } from 'node:crypto';
import {
  CHAOSABLAGE_ID,
  ensurePath,
  insertFolder,
  newSord,
  parentsOf,
  readMask,
  type Sord,
  withAttributes,
} from '../../adapters/elo';
import type { WriteIntent } from '../../adapters/store';
import type { StepInputs, StepResult } from '../../contract/plan';
import { requireAcceptance, writerOf } from './acceptance';
import { attributeValues } from './attribute-values';
import { BASELINE_RECEIPT, digestsOf, keepBaseline } from './baseline';
import { findOwnFolder, folderGuid } from './filed-folder';
import { insertOrFind, readInserted } from './insert';
import { claimsOf, type Wanted } from './precedence';
import { referenceTo, type StepContext } from './step-context';
import { announceAndWrite, confirmIfLanded, FOLDER_LEASE, OBJECT_PART, unresolvedIntent } from './write-intents';
import { writeOnce } from './write-once';

/** Names the receipt with the mask of the first check-in. */
const MASK_RECEIPT = 'created-with-mask';

/** The first check-in has the mask and the values, so that ELO's permissions, scripts, flows and filing rules see them. */
export function createFolder(
  step: StepContext,
  { path, name, maskId, attributes = [] }: StepInputs['createFolder'],
): Promise<StepResult> {
  const { ix, store } = step;
  const guid = folderGuid(step);

  async function write(): Promise<StepResult> {
    // Receipts exist here only if ELO lost the folder, as in a restore. Forget them, or later steps would be skipped.
    await store.receipts.forget(guid);
    await store.lastWrites.forget(guid);
    const parentId = path ? await ensurePath(ix, path) : CHAOSABLAGE_ID;
    const template = { ...(await newSord(ix, 'folder', parentId, maskId)), guid, name };
    // An attempt that ELO refused may have had another name or place.
    await store.receipts.forget(step.scope.key, BASELINE_RECEIPT);
    await keepBaseline(step, template, await store.now());
    const mask = await readMask(ix, template.mask);
    const { values } = await attributeValues(step, attributes, template, mask);

    const id = await announceAndWrite(step, await intentOf(step, template, values), () =>
      insertOrFind(step, guid, () => insertFolder(ix, withAttributes(template, mask, values))),
    );
    // A filing rule or a script may have given it another place or name.
    const folder = await readInserted(step, id, guid);
    return { sord: referenceTo(folder, parentsOf(folder, path)), createdWithMask: Number(template.mask) };
  }

  return writeOnce<StepResult>(step, FOLDER_LEASE, async () => {
    const folder = await findOwnFolder(step);
    if (!folder) return { write };
    const intent = await unresolvedIntent(step, guid, OBJECT_PART);
    if (intent?.owner.lease === FOLDER_LEASE) await confirmIfLanded(step, intent, folder);
    const createdWithMask = await store.receipts.read<number>(guid, MASK_RECEIPT);
    return { done: { sord: referenceTo(folder, parentsOf(folder, path)), createdWithMask } };
  });
}

/** With the values on record, `setAttributes` does not write them again over what a script or a person has made of them. */
async function intentOf(step: StepContext, template: Sord, values: Required<Wanted>[]): Promise<WriteIntent> {
  const { key, history } = step.scope;
  const writer = writerOf(step, await requireAcceptance(step));
  return {
    guid: template.guid,
    part: OBJECT_PART,
    owner: { key, lease: FOLDER_LEASE, holder: randomUUID() },
    fields: claimsOf(values, { writer, lastWrites: new Map(), current: await digestsOf(step.ix, template) }),
    receipts: [{ scope: template.guid, name: MASK_RECEIPT, value: Number(template.mask) }],
    history,
  };
}
