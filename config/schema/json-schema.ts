import { z } from 'zod';
import { dialogSchema } from './dialog';
import { processorSchema } from './form';
import { rootSchema } from './root';
import { rulesOf, unwrap } from './rules';
import { anyCase } from './values';

type Json = Record<string, unknown>;

/** Parts that occur in several places. */
const DEFINITIONS = Object.entries<z.ZodObject>({ dialog: dialogSchema, fieldProcessor: processorSchema });

/** The schema for editors. It accepts what the loader accepts, and leaves references and expressions to the loader. */
export function toJsonSchema(): Json {
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'Pilcrow configuration',
    ...convert(rootSchema),
    definitions: Object.fromEntries(DEFINITIONS.map(([name, part]) => [name, convertObject(part)])),
  };
}

// z.toJSONSchema would call every value a string, since that is how values reach zod, and knows nothing of the rules.
function convert(schema: z.core.$ZodType): Json {
  const description = z.globalRegistry.get(schema)?.description;
  return { ...(description && { description }), ...convertType(schema) };
}

function convertType(schema: z.core.$ZodType): Json {
  if (schema instanceof z.ZodOptional) return orBlank(convert(schema.unwrap()));
  if (schema instanceof z.ZodPrefault) {
    const fallback = schema.def.defaultValue;
    const shown = typeof fallback === 'string' && {
      default: /^(\d+|true|false)$/.test(fallback) ? JSON.parse(fallback) : fallback,
    };
    return { ...orBlank(convert(schema.unwrap())), ...shown };
  }
  if (schema instanceof z.ZodLazy) return convert(schema.unwrap());
  if (schema instanceof z.ZodUnion) return { anyOf: schema.options.map(convert) };
  if (schema instanceof z.ZodRecord) return { type: 'object', additionalProperties: convert(schema.valueType) };
  if (schema instanceof z.ZodObject) {
    const [name] = DEFINITIONS.find(([, part]) => part === schema) ?? [];
    return name ? { $ref: `#/definitions/${name}` } : convertObject(schema);
  }
  if (schema instanceof z.ZodArray) {
    const type = rulesOf(schema).commaSeparated ? ['array', 'string', 'number'] : 'array';
    return { type, items: convert(schema.element) };
  }
  return schema instanceof z.ZodString ? { type: 'string' } : { ...rulesOf(schema).accepts };
}

function convertObject(schema: z.ZodObject): Json {
  const { unknownKeys = 'error', aliases = {}, shorthand, listKey, typeKey } = rulesOf(schema);
  const entries = Object.entries<z.core.$ZodType>(schema.shape);
  const properties = Object.fromEntries(entries.map(([key, child]) => [key, convert(child)]));
  for (const [alias, key] of Object.entries(aliases)) {
    properties[alias] = { ...properties[key], description: `Another spelling of ${key}.` };
  }
  const required = entries.filter(([, child]) => unwrap(child) === child).map(([key]) => key);
  const content = {
    properties,
    ...(required.length > 0 && { required }),
    // Dotted and kebab-case keys are left to the loader.
    ...(unknownKeys === 'error' && { patternProperties: { '[-_.[]': {} }, additionalProperties: false }),
  };
  const type = shorthand ? ['object', 'string', 'number', 'boolean'] : listKey ? ['object', 'array'] : 'object';
  if (!typeKey) return { type, ...content };
  const otherType = { type: 'string', not: { pattern: `^\\s*${anyCase('ELO')}\\s*$` } };
  return { type, if: { properties: { [typeKey]: otherType }, required: [typeKey] }, else: content };
}

/** A key without a value is an unset key. */
function orBlank(schema: Json): Json {
  if (Array.isArray(schema.anyOf)) return { ...schema, anyOf: [...schema.anyOf, { type: 'null' }] };
  return schema.type ? { ...schema, type: [schema.type, 'null'].flat() } : schema;
}
