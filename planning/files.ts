import { lookup } from 'mime-types';
import type { DraftFile } from '../contract/plan';
import type { Finding } from '../contract/report';
import type { Attachment, Submission } from '../contract/submission';
import { cutText, quote } from '../expressions/values';
import { checkCount } from './field-values';
import type { Findings } from './findings';
import { type DialogField, type Form, fieldsOf } from './form';
import { cleanName, PILCROW } from './names';
import type { EloLimits, PlanningContext } from './types';

export interface DraftedFiles {
  files: DraftFile[];
  /** The names of the files in each File field that has any. */
  fileNames: Map<string, string[]>;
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
    const { stem, extension } = parseFileName(attachment.name);
    const field = attachment.field ? fileFields.find(({ name }) => name === attachment.field) : fileFields[0];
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

function isOfType({ fileName, contentType }: DraftFile, type: string): boolean {
  if (type.startsWith('.')) return fileName.toLowerCase().endsWith(type);
  return type === '*/*' || type === contentType || type === contentType.replace(/\/.*/, '/*');
}

function fileFinding(code: string, fileName: string, fault: string): Finding {
  return { code, message: `The file ${quote(fileName)} ${fault}.`, subject: fileName };
}

const FALLBACK_NAME = 'attachment';

/** Splits what a browser or caller sent as a file's name. Its folders are dropped. */
export function parseFileName(sent: string): { stem: string; extension: string } {
  const segments = sent.split(/[/\\]/).map((segment) => cleanName(segment.replaceAll(PILCROW, ' ')));
  const name = segments.findLast((segment) => /[^.]/.test(segment)) ?? FALLBACK_NAME;
  const extension = /(?<=.\.)[a-z\d]{1,10}$/i.exec(name)?.[0] ?? '';
  return { stem: withoutExtension(name, extension).trimEnd(), extension };
}

export function withExtension(stem: string, extension: string): string {
  return extension ? `${stem}.${extension}` : stem;
}

/** Gives a function that shortens a stem to `room`, and numbers it if the file's name has been given out before. */
export function createNamer(): (stem: string, extension: string, room?: number) => string {
  const taken = new Set<string>();
  return (stem, extension, room = Number.POSITIVE_INFINITY) => {
    const tar = /(?<=.)\.tar$/i.exec(stem)?.[0] ?? '';
    const head = cutText(stem.slice(0, stem.length - tar.length), room - tar.length).trimEnd() || '_';
    for (let number = 1; ; number++) {
      const tail = number > 1 ? ` (${number})${tar}` : tar;
      const candidate = cutText(head, room - tail.length).trimEnd() + tail;
      const identity = withExtension(candidate, extension).toLowerCase();
      if (taken.has(identity)) continue;
      taken.add(identity);
      return candidate;
    }
  };
}

/** A file's name that is too long is shortened and not rejected, because whoever attached the file did not choose it. */
export function shortenDocumentNames(files: DraftFile[], limits: EloLimits): DraftFile[] {
  const nameDocument = createNamer();
  const nameFile = createNamer();
  return files.map((file) => {
    const { name, fileName, extension } = file;
    const room = limits.attribute - withExtension('', extension).length;
    return {
      ...file,
      name: nameDocument(name, extension, limits.name),
      fileName: withExtension(nameFile(withoutExtension(fileName, extension), extension, room), extension),
    };
  });
}

function withoutExtension(fileName: string, extension: string): string {
  return extension ? fileName.slice(0, -extension.length - 1) : fileName;
}
