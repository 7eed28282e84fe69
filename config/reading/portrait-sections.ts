import type { Node } from '../syntax/nodes';
import type { Declarations } from './catalog';
import { childOf, type Reader, type Setting } from './reader';

/** Keys that only say how Portrait shows a section. */
const VIEW_KEYS = ['type', 'columns', 'sortField', 'sortOrder'];

/** Reports a section as skipped if it serves only something that Pilcrow does not run. */
export function skipPortraitSection(
  node: Node,
  name: Setting | undefined,
  { sources }: Declarations,
  reader: Reader,
): boolean {
  if (!name || (sources.has(name) && !sources.isSkipped(name))) return false;
  if (sources.isSkipped(name)) reader.skip(node, 'its source is skipped');
  else if (isUserSection(name.value, reader))
    reader.skip(node, "it lists Portrait's users, and Pilcrow keeps no accounts");
  else if (VIEW_KEYS.some((key) => childOf(node, key)) && !childOf(node, 'push') && !sources.suggest(name)) {
    reader.warn(name, 'Skipped, because no source has this id. Add one under sources.source if need be.');
  } else return false;
  return true;
}

/** Portrait fills this section itself, and an installation can rename it. */
function isUserSection(name: string, { references }: Reader): boolean {
  const renamed = references.property('application.applicationConstants.reservedUserSection');
  return (
    name === 'portrait-users' || (renamed?.kind === 'scalar' && references.substitute(renamed).text.trim() === name)
  );
}
