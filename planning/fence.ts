import type { Finding } from '../contract/report';
import { quote } from '../expressions/values';
import type { OnSubmit } from './form';
import { PILCROW } from './names';

/** In CREATE, `within` confines `path`. The folders may not exist yet, so their names are compared, ignoring case as ELO does. */
export function checkPathWithin({ mode, within }: OnSubmit, path: string[] | undefined): Finding[] {
  if (mode !== 'CREATE' || !within?.length) return [];
  if (within.every((name, index) => name.toLowerCase() === path?.[index]?.toLowerCase())) return [];
  const spell = (segments: string[]): string => quote(PILCROW + segments.join(PILCROW));
  const message = `The form's path ${spell(path ?? [])} does not lie in ${spell(within)}.`;
  return [{ code: 'path-outside', message, subject: 'path' }];
}
