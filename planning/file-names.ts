import type { DraftFile } from '../contract/plan';
import type { Attachment } from '../contract/submission';
import { cutText } from '../expressions/values';
import { cleanName, PILCROW } from './names';
import type { EloLimits } from './types';

const FALLBACK_NAME = 'attachment';

/** A drive, a URL's scheme, a leading slash, the home folder, or a folder `.` or `..`. */
const PATH = /^(?:[a-z]:|[a-z][a-z\d+.-]*:\/|~)?[/\\]|(?:^|[/\\])\.\.?(?:[/\\]|$)/i;

/**
 * Splits what a browser or caller sent as a file's name. A path loses its folders. Any other slash belongs to the name, as
 * in `Invoice 2026/117.pdf`, and is replaced, unless `cutsAtSlash` asks for the names of 0.1.0.
 */
export function parseFileName(sent: string, cutsAtSlash = false): { stem: string; extension: string } {
  const parts = sent.split(/[/\\]/);
  const isPath = cutsAtSlash || PATH.test(cleanName(sent));
  const kept = isPath ? parts : [parts.filter((part) => part.trim() !== '').join('_')];
  const segments = kept.map((segment) => cleanName(segment.replaceAll(PILCROW, ' ')));
  const name = segments.findLast((segment) => /[^.]/.test(segment)) ?? FALLBACK_NAME;
  const extension = /(?<=.\.)[a-z\d]{1,10}$/i.exec(name)?.[0] ?? '';
  return { stem: withoutExtension(name, extension).trimEnd(), extension };
}

/** Far below ELO's limit for a file's name, so that shortening leaves this much alone. */
const COMPARED_LENGTH = 100;

/** Whether a run's upload steps have the names that 0.1.0 gave to these files, and today's would be others. */
export function haveCutNames(attachments: Attachment[], subjects: string[]): boolean {
  const files = attachments.filter(({ size }) => size > 0);
  const nameFile = createNamer();
  const hasSlash = files.some(({ name }) => parseFileName(name).stem !== parseFileName(name, true).stem);
  // The steps of an earlier plan come first.
  const latest = subjects.slice(-files.length);
  return (
    hasSlash &&
    files.every((file, index) => {
      const { stem, extension } = parseFileName(file.name, true);
      const cutName = withExtension(nameFile(stem, extension), extension);
      return latest[index]?.slice(0, COMPARED_LENGTH) === cutName.slice(0, COMPARED_LENGTH);
    })
  );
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
