import type { DraftFile } from '../contract/plan';
import { cutText } from '../expressions/values';
import { cleanName, PILCROW } from './names';
import type { EloLimits } from './plan';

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

/** Unlike a folder's name, a file's is shortened to fit: whoever attached the file did not choose it. */
export function fitDocumentNames(files: DraftFile[], limits: EloLimits): DraftFile[] {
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
