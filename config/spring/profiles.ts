import type { Reader, Setting } from '../reading/reader';
import { isNull, type Node, textNode } from '../syntax/nodes';
import { canonical, childrenOf, highest, isIndex, isWhole, type Part, PropertyTree, partsOf } from './keys';

/** The variables by which Spring recognizes each cloud platform. */
const PLATFORMS: Record<string, string[]> = {
  kubernetes: ['KUBERNETES_SERVICE_HOST', 'KUBERNETES_SERVICE_PORT'],
  cloudfoundry: ['VCAP_APPLICATION'],
  heroku: ['DYNO'],
  sap: ['HC_LANDSCAPE'],
  nomad: ['NOMAD_ALLOC_ID'],
  azureappservice: ['WEBSITE_SITE_NAME', 'WEBSITE_INSTANCE_ID'],
};

const PROFILE_NAME = /^[\p{L}\p{N}_][\p{L}\p{N}_.+@-]*$/u;

export function treeOf(documents: Node[]): PropertyTree {
  return new PropertyTree(partsOf(documents));
}

/** A property that is a list or a text with commas, from the last document that has it. */
export function readList(tree: PropertyTree, name: string, reader: Reader): Setting[] {
  return highest(tree.find(name)?.parts ?? []).flatMap((part) => readItems(part, name, reader));
}

function readItems(part: Part, name: string, reader: Reader): Setting[] {
  return (isWhole(part, 'scalar') ? [part] : childrenOf(part)).flatMap((item) => {
    const { node } = item;
    if (node.kind !== 'scalar' || node.syntaxError || item.path.length > 0 || (item !== part && !isIndex(item.key))) {
      // Without its quotes, `!prod` is a tag, and `optional: file:x.yml` a mapping.
      reader.error(item, node.syntaxError ?? `${name} must be a text or a list of texts. Put each in single quotes.`);
      return [];
    }
    const whole = isNull(node) ? undefined : reader.interpolate(node, name);
    return whole?.value.split(',').flatMap((text) => (text.trim() ? [{ ...whole, value: text.trim() }] : [])) ?? [];
  });
}

/** The active profiles, or else the default ones, from the lowest precedence to the highest. */
export function readProfiles(documents: Node[], file: string, reader: Reader): string[] {
  const tree = treeOf(documents);
  const fromVariable = (name: string): Setting[] => {
    if (!reader.env[name]?.trim()) return [];
    const node = textNode({ file, line: 1 }, `\${${name}}`);
    return readItems(partsOf([node])[0] as Part, name, reader);
  };
  const read = (key: string): Setting[] => {
    const variable = fromVariable(`SPRING_PROFILES_${key.toUpperCase()}`);
    return variable.length > 0 ? variable : readList(tree, `spring.profiles.${key}`, reader);
  };
  const profiles = new Set<string>();
  const add = (setting: Setting): void => {
    if (!PROFILE_NAME.test(setting.value)) {
      reader.error(setting, `${setting.key} must name profiles, with commas between them, such as "prod, eu".`);
    } else if (!profiles.has(setting.value)) {
      profiles.add(setting.value);
      readList(tree, `spring.profiles.group.${setting.value}`, reader).forEach(add);
    }
  };
  const included = documents.flatMap((document) => readList(treeOf([document]), 'spring.profiles.include', reader));
  const active = [...fromVariable('SPRING_PROFILES_INCLUDE'), ...included, ...read('active')];
  (active.length > 0 ? active : read('default')).forEach(add);
  return profiles.size > 0 ? [...profiles] : ['default'];
}

/** The profile expressions of a document, of which one must hold. */
export function conditionsOf(tree: PropertyTree, reader: Reader): Setting[] {
  // Before Spring Boot 2.4, the condition was the value of `spring.profiles` itself.
  const older = (tree.find('spring.profiles')?.parts ?? []).filter(
    (part) => isWhole(part, 'scalar') || isWhole(part, 'list') || isIndex(part.path[0] ?? ''),
  );
  return [
    ...readList(tree, 'spring.config.activate.on-profile', reader),
    ...older.flatMap((part) => readItems(part, 'spring.profiles', reader)),
  ];
}

/** Whether a document counts. While the profiles are not yet known, none that depends on them does. */
export function isActive(tree: PropertyTree, profiles: string[] | undefined, reader: Reader): boolean {
  for (const part of strayConditions(tree.find('spring.config.activate'))) {
    reader.error(part, 'spring.config.activate has only the keys on-profile and on-cloud-platform.');
  }
  const conditions = conditionsOf(tree, reader);
  const results = conditions.map((condition) => {
    warnOfNearMisses(condition, profiles ?? [], reader);
    const holds = evaluate(condition.value, profiles ?? []);
    if (holds !== undefined) return holds;
    const remedy = 'Join names with !, & and |, and use parentheses where & and | meet, as in "prod & (eu | us)".';
    reader.error(condition, `${condition.key} is not a profile expression. ${remedy}`);
    return false;
  });
  const { env } = reader;
  const detected = Object.keys(PLATFORMS).find((name) => PLATFORMS[name]?.every((variable) => env[variable]));
  const platform = canonical(env.SPRING_MAIN_CLOUD_PLATFORM ?? detected ?? 'none');
  const platforms = readList(tree, 'spring.config.activate.on-cloud-platform', reader);
  return (
    platforms.every(({ value }) => canonical(value) === platform) &&
    (conditions.length === 0 || (profiles !== undefined && results.includes(true)))
  );
}

/** What was meant as a condition but is none. Skipping it would let a document for development count everywhere. */
function strayConditions(activate: PropertyTree | undefined): Part[] {
  if (!activate) return [];
  const unknown = [...activate.children].filter(([name]) => name !== 'onprofile' && name !== 'oncloudplatform');
  const values = activate.parts.filter((part) => isWhole(part, 'scalar') && !isNull(part.node));
  return [...unknown.map(([, { parts }]) => parts[0] as Part), ...values];
}

/** Unlike keys, the names of profiles must match exactly, which is easy to miss. */
function warnOfNearMisses(condition: Setting, profiles: string[], reader: Reader): void {
  const loose = (name: string): string => canonical(name.normalize('NFKC')).replaceAll('.', '');
  const names = condition.value.split(/[\s()&|!]+/).filter((name) => !profiles.includes(name));
  if (names.some((name) => profiles.some((profile) => loose(profile) === loose(name)))) {
    reader.warn(condition, 'An active profile is spelled almost like one here, but not exactly. Letter case counts.');
  }
}

/** Gives `undefined` if the expression is malformed. */
function evaluate(expression: string, profiles: string[]): boolean | undefined {
  const tokens = expression.split(/([()&|!])/).flatMap((token) => token.trim() || []);
  if (tokens.length > 1000) return undefined;
  const operand = (): boolean | undefined => {
    const token = tokens.shift() ?? '';
    if (token !== '!' && token !== '(') return PROFILE_NAME.test(token) ? profiles.includes(token) : undefined;
    const inner = token === '!' ? operand() : chain();
    if (inner === undefined) return undefined;
    return token === '!' ? !inner : tokens.shift() === ')' ? inner : undefined;
  };
  const chain = (): boolean | undefined => {
    const operands = [operand()];
    const operator = tokens[0];
    while ((operator === '&' || operator === '|') && tokens[0] === operator) {
      tokens.shift();
      operands.push(operand());
    }
    if (operands.includes(undefined)) return undefined;
    return operator === '&' ? !operands.includes(false) : operands.includes(true);
  };
  const result = chain();
  return tokens.length === 0 ? result : undefined;
}
