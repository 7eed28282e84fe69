import { qualifiedKey } from './associations';
import type { Form } from './form';
import type { MaskLine } from './mask-line';
import { originDependenciesOf } from './origin';
import type { MaskShape } from './types';

/** Whether the form reads the `ORIGIN_` value of `line`, which is one of `mask.lines`. */
export function readsOriginOf(form: Form, { associations = [] }: MaskShape, line: MaskLine): boolean {
  // The association is narrowed to this line, because a list's other lines belong to the same attribute.
  const narrowed = associations
    .map((association) => ({
      ...association,
      lines: association.lines.filter((own) => qualifiedKey(association, own) === line.key),
    }))
    .filter(({ lines }) => lines.length > 0);
  const { readsAny, reads } = originDependenciesOf(form, narrowed);
  return readsAny && reads(narrowed[0]?.isList ? narrowed[0].name : line.key);
}
