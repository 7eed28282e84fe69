import { lookup } from 'mime-types';
import type { DraftFile } from '../contract/plan';
import type { Finding } from '../contract/report';
import type { Attachment, Submission } from '../contract/submission';
import { quote } from '../expressions/values';
import { checkCount } from './field-values';
import { createNamer, parseFileName, withExtension } from './file-names';
import { isOfType } from './file-types';
import type { Findings } from './findings';
import { type DialogField, type Form, fieldsOf } from './form';
import type { PlanningContext } from './types';

export interface DraftedFiles {
  files: DraftFile[];
  /** The names of the files in each File field that has any. */
  fileNames: Map<string, string[]>;
}

/** A field of a type that Pilcrow does not know may be an upload. It is one for a submission whose files name it. */
export function withUploadFields(form: Form, { attachments = [] }: Submission): Form {
  const named = new Set(attachments.map(({ field }) => field));
  const pages = form.dialog.pages.map((page) => ({
    ...page,
    fields: page.fields.map(
      (field): DialogField => (field.hasUnknownType && named.has(field.name) ? { ...field, type: 'file' } : field),
    ),
  }));
  return { ...form, dialog: { ...form.dialog, pages } };
}

export function draftFiles(
  form: Form,
  submission: Submission,
  context: PlanningContext,
  findings: Findings,
): DraftedFiles {
  const { problems, warnings } = findings;
  const { attachments = [] } = submission;
  const drafted: DraftedFiles = { files: [], fileNames: new Map() };
  if (form.onSubmit.mode === 'DELETE' && attachments.length > 0) {
    const message = `The form ${quote(form.id)} deletes an object, so it takes no attachments.`;
    problems.push({ code: 'attachments-not-allowed', message });
    return drafted;
  }

  const fileFields = fieldsOf(form.dialog).filter(({ type }) => type === 'file');
  const nameFile = createNamer();
  for (const [position, attachment] of attachments.entries()) {
    const { stem, extension } = parseFileName(attachment.name, context.isFromFirstRelease);
    const field = fileFields.find(({ name, hasUnknownType }) =>
      attachment.field ? name === attachment.field : !hasUnknownType,
    );
    const sentName = withExtension(stem, extension);
    problems.push(...checkReference(attachment, sentName, field));
    if (attachment.size === 0) {
      warnings.push(fileFinding('empty-file', sentName, 'is empty and was not filed'));
      continue;
    }
    const name = nameFile(stem, extension);
    const fileName = withExtension(name, extension);
    const contentType = lookup(extension) || 'application/octet-stream';
    const file = { position, attachment, fileName, name, extension, contentType };
    problems.push(...checkSizeAndType(file, field, context.maxAttachmentSize));
    drafted.files.push(file);
    if (field) drafted.fileNames.set(field.name, [...(drafted.fileNames.get(field.name) ?? []), fileName]);
  }
  problems.push(...fileFields.flatMap((field) => checkCount(field, drafted.fileNames.get(field.name) ?? []) ?? []));
  return drafted;
}

function checkReference({ key, field: fieldName }: Attachment, fileName: string, field?: DialogField): Finding[] {
  const problems: Finding[] = [];
  if (/^[a-z]:|[\\\p{Cc}]/iu.test(key) || key.split('/').some((segment) => ['', '.', '..'].includes(segment))) {
    const fault = `refers to ${quote(key)}, which is not a key in the blob store`;
    problems.push(fileFinding('blob-key-invalid', fileName, fault));
  }
  if (fieldName && !field) {
    const fault = `is meant for ${quote(fieldName)}, which is not a File field of the form`;
    problems.push(fileFinding('file-field-unknown', fileName, fault));
  }
  return problems;
}

function checkSizeAndType(file: DraftFile, field: DialogField | undefined, maxAttachmentSize: number): Finding[] {
  const problems: Finding[] = [];
  const { size } = file.attachment;
  const maxSize = Math.min(maxAttachmentSize, field?.maxSize ?? maxAttachmentSize);
  const taker = field ? `the field ${quote(field.name)}` : 'the form';
  if (size > maxSize) {
    const fault = `has ${size} bytes, but ${taker} takes at most ${maxSize} bytes a file`;
    problems.push(fileFinding('file-too-large', file.fileName, fault));
  }
  const accepted = field?.acceptedFileTypes ?? [];
  if (accepted.length > 0 && !accepted.some((type) => isOfType(file, type))) {
    const fault = `is of a type that ${taker} does not take: it accepts ${accepted.join(', ')}`;
    problems.push(fileFinding('file-type-not-accepted', file.fileName, fault));
  }
  return problems;
}

function fileFinding(code: string, fileName: string, fault: string): Finding {
  return { code, message: `The file ${quote(fileName)} ${fault}.`, subject: fileName };
}
