// Which of a form's keys go to which association.
import type { Finding } from '../contract/report';
import { lineFor, objectsIn } from './aspect-rows';
import { type AspectTarget, type Association, describeAmbiguity, findTargets } from './associations';
import type { DraftField } from './types';

/** `values` are absent when a form is checked without a submission. */
interface Keyed {
  key: string;
  isIngredient: boolean;
  values?: string[];
}

export interface SortedKeys<T> {
  byAssociation: Map<Association, T[]>;
  /** The mask has nothing of that name. */
  unknown: T[];
  ambiguous: Finding[];
  /** The mandatory associations that would have no value in a new object. */
  unfilled: Association[];
}

export function sortKeys<T extends Keyed>(keys: T[], maskName: string, associations: Association[]): SortedKeys<T> {
  const sorted: Omit<SortedKeys<T>, 'unfilled'> = { byAssociation: new Map(), unknown: [], ambiguous: [] };
  const found = keys.map((keyed) => ({ keyed, targets: findTargets(associations, keyed.key) }));
  const lines = found.flatMap(({ targets }) => (targets.length === 1 && targets[0]?.line ? targets : []));
  const isSetByLine = ({ association, line }: AspectTarget): boolean =>
    lines.some((other) => other.association === association && (!line || other.line === line));

  for (const { keyed, targets } of found) {
    const { key, isIngredient, values } = keyed;
    const [target] = targets;
    if (!target) {
      sorted.unknown.push(keyed);
    } else if (targets.length > 1) {
      // A processor that copies CITY to BILLING.CITY has said which one is meant.
      if (isIngredient && targets.some(isSetByLine)) continue;
      sorted.ambiguous.push({
        code: 'attribute-ambiguous',
        message: describeAmbiguity(maskName, key, targets),
        subject: key,
      });
    } else {
      // A text in PARTNER that a processor copies to PARTNER.NAME is no row, and an empty one removes none.
      const isText = values && (values.length > 0 ? !objectsIn(values) : isSetByLine(target));
      if (isIngredient && !target.line && isText) continue;
      sorted.byAssociation.set(target.association, [...(sorted.byAssociation.get(target.association) ?? []), keyed]);
    }
  }
  const unfilled = associations.filter(
    (each) => each.isMandatory && !each.hasDefaults && !sorted.byAssociation.has(each),
  );
  return { ...sorted, unfilled };
}

/** Whether a result that is computed from the field sets the field's line, or replaces the list that has that line. */
export function isReplaced(
  { key, feeds = [] }: DraftField,
  fields: DraftField[],
  associations: Association[] = [],
): boolean {
  const [own, ...others] = feeds.length > 0 ? findTargets(associations, key) : [];
  if (!own?.line || others.length > 0) return false;
  const { association, line } = own;
  return fields.some(({ key: result, values, unsplit = values }) => {
    const [target] = feeds.includes(result) ? findTargets(associations, result) : [];
    if (target?.association !== association) return false;
    if (target.line) return target.line === line;
    const members = (objectsIn(unsplit) ?? []).flatMap(Object.keys);
    return association.isList || members.some((name) => lineFor(name, association) === line);
  });
}
