import { compose } from '../expressions/values';

/** ELO's separator between the segments of a path, and between the values of an attribute. */
export const PILCROW = '¶';

/** Normalises to NFC, trims and removes line breaks, so that names that look equal compare equal. */
export function cleanName(text: string): string {
  const line = text
    .replace(/[\u00ad\u200b\u200e\u200f\u2060\ufeff\u202a-\u202e\u2066-\u2069]/g, '')
    .replace(/[\p{Cc}\u2028\u2029]+/gu, ' ')
    .replace(/[\u00a0\u2007\u202f]/g, ' ')
    .replace(/\p{Cs}/gu, '\ufffd');
  return compose(line).trim();
}

export function splitPath(path: string): string[] {
  return path.split(PILCROW).map(cleanName);
}

/** The folders of a path that has no variables, and so cannot have lost a segment. */
export function splitFixedPath(path: string): string[] {
  return splitPath(path).filter((name) => name !== '');
}
