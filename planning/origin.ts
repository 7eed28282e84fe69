import { attributeField, mapField, NAME_FIELD, PLACE_FIELD } from '../contract/fields';
import { expressionOf } from '../expressions/field-processors';
import { namesIn } from '../expressions/reads';
import type { FieldProcessor, Template } from '../expressions/types';
import { type AssociationLayout, type Column, columnsOf } from './associations';
import { mergeGroups } from './evaluate';
import { type Form, fieldsOf } from './form';
import { ORIGIN_PREFIX } from './variables';

export interface OriginDependencies {
  /** Whether the plan rests on the object's values: the form reads some, or they decide who may submit it. */
  readsAny: boolean;
  /** The names that it reads, without their prefix, and those that a source computes them from. */
  names: string[];
  /** It puts a name together as it runs. */
  readsAll: boolean;
  reads(attributeKey: string): boolean;
  /** The fields of the object whose values are computed from `ORIGIN_` values, directly or through other results. */
  computed: string[];
}

type Expression = Pick<Template, 'source' | 'reads' | 'paths'>;

/** The prefix without a key: the expression puts a name together as it runs, and so may read any value. */
const BARE_PREFIX = new RegExp(`${ORIGIN_PREFIX}(?![\\p{L}\\d_])`, 'u');

/** `associations` are those of the object's mask, if it is of generation 2. */
export function originDependenciesOf(
  { dialog, onSubmit }: Form,
  associations: AssociationLayout[] = [],
): OriginDependencies {
  const names = new Set<string>();
  /** The names that are read whole, rather than for one member. */
  const paths = new Set<string>();
  const note = (name: string): boolean => name.startsWith(ORIGIN_PREFIX) && Boolean(names.add(name));
  const dependsOnOrigin = (expression: Expression | undefined, results: Set<string>): boolean => {
    if (!expression) return false;
    for (const path of expression.paths) paths.add(path);
    const inputs = [...namesIn(expression), ...(BARE_PREFIX.test(expression.source) ? [ORIGIN_PREFIX] : [])];
    return inputs.filter((name) => note(name) || results.has(name)).length > 0;
  };
  /** Adds the processors' results that depend on the origin to those that are given, and drops those that no longer do. */
  const follow = (processors: FieldProcessor[], given: Set<string>): Set<string> => {
    const results = new Set(given);
    for (const processor of processors) {
      if (dependsOnOrigin(expressionOf(processor), results)) results.add(processor.field);
      else results.delete(processor.field);
    }
    return results;
  };

  const shownValues = fieldsOf(dialog).flatMap(({ name }) => (note(name) ? [name] : []));
  for (const { operand1, operand2 } of dialog.pages.flatMap((page) => page.conditions))
    [operand1, operand2].forEach(note);
  for (const name of names) paths.add(name);
  const results = follow([...(onSubmit.mapping?.fields ?? []), ...onSubmit.fieldProcessors], new Set(shownValues));
  for (const { expression } of onSubmit.conditions) dependsOnOrigin(expression, results);
  dependsOnOrigin(onSubmit.workflowName, results);

  const computed = [
    ...[...results].map(attributeField),
    ...(dependsOnOrigin(onSubmit.folderName, results) ? [NAME_FIELD] : []),
    ...(dependsOnOrigin(onSubmit.path, results) ? [PLACE_FIELD] : []),
    ...mergeGroups(onSubmit.maps).flatMap(({ domain, fieldProcessors }) => {
      const inMap = follow(fieldProcessors, results);
      return fieldProcessors.flatMap(({ field }) => (inMap.has(field) ? [mapField(domain, field)] : []));
    }),
  ];
  // A field that a source computes changes with its inputs, so the form depends on those too.
  for (const name of [...names]) {
    for (const input of onSubmit.sourceInputs?.get(name.slice(ORIGIN_PREFIX.length)) ?? []) {
      names.add(ORIGIN_PREFIX + input);
      paths.add(ORIGIN_PREFIX + input);
    }
  }
  const isRead = ({ association, names: spellings }: Column): boolean =>
    spellings.some((name) => names.has(ORIGIN_PREFIX + name)) || paths.has(ORIGIN_PREFIX + association.name);
  const inAspects = new Set(
    columnsOf(associations)
      .filter(isRead)
      .map(({ attributeKey }) => attributeKey),
  );
  return {
    readsAny: onSubmit.mode !== 'CREATE' && (names.size > 0 || onSubmit.isStrict === true),
    names: [...names].map((name) => name.slice(ORIGIN_PREFIX.length)).filter(Boolean),
    readsAll: names.has(ORIGIN_PREFIX),
    reads: (key) => names.has(ORIGIN_PREFIX) || names.has(ORIGIN_PREFIX + key) || inAspects.has(key),
    computed,
  };
}
