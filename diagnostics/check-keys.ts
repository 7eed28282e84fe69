// Whether a mask has the keys that a form or source uses.
import type { Mask } from '../adapters/elo';
import type { ConfigProblem, Source } from '../config';
import { attributeUsesOf } from '../config/checks/entry-fields';
import { closest } from '../config/reading/spelling';
import { BUILT_IN_FIELDS } from '../contract/entries';
import { findLine, possibleAttributes } from '../planning';
import { sortKeys } from '../planning/aspect-keys';
import { attributeFields, findTargets } from '../planning/associations';
import type { Form } from '../planning/form';

export function keyWarnings(form: Form, mask: Mask): string[] {
  const { name, associations } = mask;
  const keys = possibleAttributes(form);
  const sorted = associations && sortKeys(keys, name, associations);
  const unknown = sorted?.unknown ?? keys.filter(({ key }) => !findLine(mask, key));
  const isNew = form.onSubmit.mode === 'CREATE' && !form.onSubmit.sourcePath;
  return [
    ...unknown.flatMap(({ key, isIngredient }) =>
      isIngredient ? [] : lacks(mask, key, 'its value would be ignored with a warning'),
    ),
    ...(sorted && isNew ? sorted.unfilled : []).map(
      (association) =>
        `The mask "${name}" needs a row in "${association.name}", but no field sets one, so every submission would be rejected.`,
    ),
  ];
}

export function fileMaskWarnings({ name, associations = [] }: Mask): string[] {
  return associations
    .filter(({ isMandatory, hasDefaults }) => isMandatory && !hasDefaults)
    .map(
      (association) =>
        `The file mask "${name}" needs a row in "${association.name}", so each document gets an empty one.`,
    );
}

export function searchKeyWarnings({ searchParams }: Source, mask: Mask): string[] {
  const { associations } = mask;
  return searchParams
    .filter(
      ({ key }) => !(associations ? findTargets(associations, key).some(({ line }) => line) : findLine(mask, key)),
    )
    .map(({ key }) => lacks(mask, key, 'searchParams would match nothing'));
}

/** The names that the source and its section read, and that no entry can have. Unlike a key in ELO, their case counts. */
export function entryFieldWarnings(source: Source, mask: Mask): ConfigProblem[] {
  const names = [...mask.lines.map(({ key }) => key), ...Object.keys(attributeFields({}, mask.associations))];
  return attributeUsesOf(source)
    .filter(({ name }) => !names.some((known) => known === name || known.startsWith(`${name}.`)))
    .map(({ name, shown, key, place: { file, line } }) => {
      const meant = closest(name, [...names, ...BUILT_IN_FIELDS]);
      const fault = `${key} reads ${shown}, which is neither in the mask "${mask.name}" nor computed before.`;
      const remedy = meant ? ` Did you mean "${meant}"?` : '';
      return { severity: 'warning', file, line, message: `Source "${source.id}": ${fault}${remedy}` };
    });
}

function lacks(mask: Mask, key: string, consequence: string): string {
  return `The mask "${mask.name}" has no key "${key}", so ${consequence}.`;
}
