import { attributeField, mapField, NAME_FIELD, PLACE_FIELD } from '../../contract/fields';
import type { Finding, StepReport } from '../../contract/report';
import type { Resumption } from '../../contract/resumption';
import { findTargets } from '../../planning/associations';
import { findLine } from '../../planning/mask';
import type { ValueRef } from '../../planning/revision';
import type { MaskShape } from '../../planning/types';
import { COPY_BEGUN_RECEIPT } from './copy-folder';
import type { PlannedSubmission } from './plan-submission';
import type { Validation } from './validation';

/** What is in ELO from the old values, and cannot be brought in line with a correction. */
export async function irreversibleChanges(
  { step: { store, scope } }: Validation,
  { revision, current, checked }: PlannedSubmission,
  { sord, steps }: Resumption,
): Promise<Finding[]> {
  if (!revision || !checked) return [];
  if (sord && !current) {
    // A plan would make the folder anew, although its files may have left the blob store.
    return [{ code: 'sord-missing', message: `ELO no longer has the submission's folder ${sord.path}.` }];
  }
  if (revision.hasNewSource && (await store.receipts.read(scope.key, COPY_BEGUN_RECEIPT)) !== undefined) {
    const message = 'The correction affects which folder is copied, but the first has been copied, or may have been.';
    return [{ code: 'source-fixed', message, subject: 'sourcePath' }];
  }
  if (!current) return [];

  // The intents come first, because confirming one turns it into last writes.
  const isInDoubt = (await store.lastWrites.unresolved(current.guid)).some(({ owner }) => owner.key === scope.key);
  const fields = revision.withdrawn.flatMap((value) => fieldsOf(value, checked.mask));
  const lastWrites = await store.lastWrites.read(current.guid, fields);
  // After a Reset or a termination, only the store knows of a write. Of one by 0.1.0, only the history does.
  const mayBeWritten = (value: ValueRef): boolean =>
    isInDoubt ||
    fieldsOf(value, checked.mask).some((field) => lastWrites.get(field)?.writer.key === scope.key) ||
    steps.some((record) => hasWritten(record, value));
  return revision.withdrawn.filter(mayBeWritten).map(({ key }) => ({
    code: 'value-withdrawn',
    message: `The submission would now leave ${key} alone, but has set it, or may have, and the value from before is gone. Give it a value.`,
    subject: key,
  }));
}

/** The names under which the store may have the value's last writer. */
function fieldsOf({ step, subject = '', key }: ValueRef, mask: MaskShape): string[] {
  if (step === 'moveFolder') return [PLACE_FIELD];
  if (step === 'renameFolder') return [NAME_FIELD];
  if (step === 'writeMapFields') return [mapField(subject.slice(0, subject.lastIndexOf('/')), key)];
  const lists = findTargets(mask.associations ?? [], key).map(({ association }) => association.name);
  return [findLine(mask, key)?.key ?? key, ...lists].map(attributeField);
}

function hasWritten(record: StepReport, { step, subject, key }: ValueRef): boolean {
  if (record.step !== step || record.subject !== subject) return false;
  // An earlier correction takes its keys off the list until they have been written again.
  return record.correction !== undefined || (record.written?.includes(key) ?? record.status === 'done');
}
