// Only ELO knows a source's attributes. So the names that are left over wait here, with their lines, for `check --online`.
import { BUILT_IN_FIELDS } from '../../contract/entries';
import { expressionOf } from '../../expressions/field-processors';
import { fieldsRead } from '../../expressions/reads';
import type { FieldProcessor, Formula, Insertion, Template } from '../../expressions/types';
import { quoted } from '../problems';
import { placeOfText } from '../reading/compiler';
import type { Setting } from '../reading/reader';
import type { Place } from '../syntax/nodes';
import type { Source } from '../types';

/** A name that only an attribute of the source's mask could define. */
export interface AttributeUse {
  name: string;
  /** How a message names it. */
  shown: string;
  /** The setting that holds it. */
  key: string;
  place: Place;
}

const ALWAYS_DEFINED = ['key', 'name', ...BUILT_IN_FIELDS];
const uses = new WeakMap<Source, AttributeUse[]>();

export function attributeUsesOf(source: Source): AttributeUse[] {
  return uses.get(source) ?? [];
}

/** Notes a name that is read of a finished entry. */
export function noteEntryField(source: Source, use: AttributeUse): void {
  note(source, use, [...fieldsOfMaps(source), ...source.fieldProcessors.map(({ field }) => field)]);
}

export function noteEntryText(source: Source, setting: Setting, template: Template, parameters: string[]): void {
  for (const use of usesIn(template, setting)) if (!parameters.includes(use.name)) noteEntryField(source, use);
}

/** Notes what the source's own processors read. A table's are left out, since its columns can have any name. */
export function noteProcessors(source: Source, origins: ReadonlyMap<string, Setting>): void {
  const defined = fieldsOfMaps(source);
  const ofMaps = source.maps.flatMap((map): FieldProcessor[] => (map.type === 'table' ? [] : map.fieldProcessors));
  for (const processor of [...ofMaps, ...source.fieldProcessors]) {
    const expression = expressionOf(processor);
    const origin = origins.get(expression.source);
    for (const use of origin ? usesIn(expression, origin, defined) : []) note(source, use, defined);
    defined.push(processor.field);
  }
}

function fieldsOfMaps({ maps }: Source): string[] {
  return maps.flatMap(({ type, name, domain, fieldProcessors }) =>
    type === 'table' ? (name ?? domain) : fieldProcessors.map(({ field }) => field),
  );
}

function usesIn(expression: Template | Formula | Insertion, setting: Setting, defined: string[] = []): AttributeUse[] {
  const read = fieldsRead(expression, Object.fromEntries(defined.map((name) => [name, true])));
  return [...('needs' in expression ? expression.needs : expression.reads)]
    .filter((name) => read.includes(name))
    .map((name) => ({
      name,
      shown: setting.node.text.includes(name) ? quoted(name) : 'a variable',
      key: setting.key,
      place: placeOfText(setting, name),
    }));
}

function note(source: Source, use: AttributeUse, defined: string[]): void {
  const mayBeMapField = source.maps.some(
    ({ type, name = '' }) => type !== 'table' && use.name.toUpperCase().startsWith(name.toUpperCase()),
  );
  const isDefined = [...ALWAYS_DEFINED, ...defined].some(
    (name) => name === use.name || name.startsWith(`${use.name}.`),
  );
  if (!mayBeMapField && !isDefined) uses.set(source, [...attributeUsesOf(source), use]);
}
