// Writes test/support/elo-interface.json: those names and types of ELO's OpenAPI document that Pilcrow's source mentions.
// Usage: npx tsx scripts/extract-elo-interface.ts OPENAPI.json
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { eloSource, methodsIn } from './support/elo-source';

interface Schema {
  $ref?: string;
  type?: string;
  format?: string;
  enum?: string[];
  items?: Schema;
  properties?: Record<string, Schema>;
  additionalProperties?: Schema;
}

type Content = { content: Record<string, { schema: Schema }> };

interface OpenApi {
  info: { version: string };
  paths: Record<string, { post: { requestBody: Content; responses: { 200: Content } } }>;
  components: { schemas: Record<string, Schema> };
}

/** Pilcrow sends these back as it has received them, so each of their members is in its requests. */
const SENT_BACK = new Set(
  'Sord SordDetails SordLink ObjKey AclItem ArcPath IdName DocVersion FileData BStreamReference IndexValue ReplSet ReplSetName'.split(
    ' ',
  ),
);
/** The document leaves out inherited members. A map's entry is declared as a KeyValue, but may be a MapValue. */
const ALSO_HAS: Record<string, string> = {
  KeyValue: 'MapValue',
  MapValue: 'KeyValue',
  SordC: 'ObjDataC',
  ObjKeyC: 'ObjKeyDataC',
  DocMaskC: 'DocMaskDataC',
  AspectC: 'AspectDataC',
};

const [file] = process.argv.slice(2);
if (!file) throw new Error("Name ELO's OpenAPI document as the argument.");
const { info, paths, components } = JSON.parse(readFileSync(file, 'utf8')) as OpenApi;
const source = eloSource();
const words = new Set(source.match(/\w+/g));
const types: Record<string, Record<string, string>> = {};

const nameOf = ({ $ref = '' }: Schema): string => $ref.slice($ref.lastIndexOf('/') + 1);
const resolve = (schema: Schema): Schema => components.schemas[nameOf(schema)] ?? schema;

/** `T[]` is a list, `T{}` a map with any keys, and `A|B` one of these texts. */
function typeOf(reference: Schema): string {
  const schema = resolve(reference);
  if (schema.items) return `${typeOf(schema.items)}[]`;
  if (schema.additionalProperties) return `${typeOf(schema.additionalProperties)}{}`;
  if (schema.enum) return schema.enum.join('|');
  const name = nameOf(reference);
  if (!name || (schema.type ?? 'object') !== 'object') return schema.type ?? 'any';
  if (!types[name]) {
    // Set first, since a type may contain itself.
    types[name] = {};
    const inherited = components.schemas[ALSO_HAS[name] ?? '']?.properties;
    types[name] = membersOf({ ...inherited, ...schema.properties }, SENT_BACK.has(name));
  }
  return name;
}

function membersOf(properties: Record<string, Schema> = {}, isWhole = false): Record<string, string> {
  const used = Object.entries(properties).filter(([name]) => isWhole || words.has(name));
  return sorted(Object.fromEntries(used.map(([name, schema]) => [name, typeOf(schema)])));
}

function describe(method: string): object {
  const { post } = paths[`/IXServicePortIF/${method}`] ?? paths[`/BUtility/${method}`] ?? {};
  if (!post) throw new Error(`The document has no method ${method}.`);
  const propertiesOf = ({ content }: Content): Schema['properties'] =>
    resolve(content['application/json']?.schema ?? {}).properties;
  const result = propertiesOf(post.responses[200])?.result;
  return { request: membersOf(propertiesOf(post.requestBody)), result: result && typeOf(result) };
}

function sorted<T>(record: Record<string, T>): Record<string, T> {
  return Object.fromEntries(Object.entries(record).sort(([a], [b]) => (a < b ? -1 : 1)));
}

const lines = (record: object): string =>
  Object.entries(record)
    .map(([name, value]) => `    "${name}": ${JSON.stringify(value)}`)
    .join(',\n');
const methods = Object.fromEntries(methodsIn(source).map((method) => [method, describe(method)]));
writeFileSync(
  join(__dirname, '..', 'test', 'support', 'elo-interface.json'),
  `{\n  "version": "${info.version}",\n  "methods": {\n${lines(methods)}\n  },\n  "types": {\n${lines(sorted(types))}\n  }\n}\n`,
);
