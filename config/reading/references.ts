import { type ConfigProblem, errorAt } from '../problems';
import { simplify } from '../schema/values';
import {
  type Failure,
  INSERTION,
  MAX_INSERTED_LENGTH,
  mayBeText,
  type TextKind,
  VARIABLE_NAME,
} from '../spring/references';
import type { ScalarNode } from '../syntax/nodes';

const EXPRESSION_KEYS = ['insert', 'formula'];
/** A reference that stayed in one of these would become the name of a folder. */
const FOLDER_KEYS = ['path', 'sourcepath', 'within', 'foldername'];
const SECRET_KEY = /password|secret|key$|webhook|url|database/i;
const WHOLE_REFERENCE = /^\s*\$\{.*\}\s*$/s;
const GUARD_KEYS = ['role', 'scope', 'within'];

export function kindOf(key: string, written: string, otherwise: TextKind): TextKind {
  if (simplify(key).endsWith('password') && !WHOLE_REFERENCE.test(written)) return 'password';
  if (simplify(key) === 'errormessage') return 'prose';
  return EXPRESSION_KEYS.includes(simplify(key)) ? 'expression' : otherwise;
}

/** Whether the value is still of use with the reference left in it, because that may be text or another language. */
export function mayStay({ reason, name }: Failure, key: string, kind: TextKind): boolean {
  if (reason !== 'unset') return false;
  return mayBeText(name, kind) || (INSERTION.test(name) && !FOLDER_KEYS.includes(simplify(key)));
}

export function describeFailure(failure: Failure, key: string, kind: TextKind): ConfigProblem | undefined {
  const { reason, name, node, offset } = failure;
  const place = { file: node.file, line: node.lineAt(offset) };
  const insertion = 'Only "insert" reads ${payload.NAME}.';
  if (mayStay(failure, key, kind)) {
    const remedy = INSERTION.test(name) ? insertion : 'No property has that name.';
    const message = `The \${...} in ${key} stays as it is written. ${remedy}`;
    return kind === 'expression' ? undefined : { ...errorAt(place, message), severity: 'warning' };
  }
  if (reason === 'unset' && VARIABLE_NAME.test(name)) {
    const remedy = `Set it, or give a default as in \${${name}:default}.`;
    return errorAt(place, `${key} needs the environment variable ${name}, which is not set. ${remedy}`);
  }
  // What looks like a reference may be a piece of a password.
  const isHidden = SECRET_KEY.test(key) && !(name.includes('.') && WHOLE_REFERENCE.test(node.text));
  const property = isHidden || name.length > 100 ? 'a property' : `the property ${withoutDefaults(name)}`;
  const explanations: Record<Failure['reason'], string> = {
    unset: `which is not set. ${
      INSERTION.test(name) ? insertion : 'Set it, give a default as in ${name:default}, or write $${ for the text ${.'
    }`,
    circle: 'whose value refers back to itself. Give one of the properties in the circle a value of its own.',
    'not-single': 'which is a list or holds keys. Name a single value; a list of names can be one text with commas.',
    unreadable: 'whose value cannot be read as text. In YAML, put it in single quotes.',
    'too-large': `which is nested too deeply or stands for over ${MAX_INSERTED_LENGTH} characters. Use fewer references.`,
  };
  return errorAt(place, `${key} needs ${property}, ${explanations[reason]}`);
}

/** For a value that is blank. Docker Compose passes an unset variable as an empty one, which must not open a form to all. */
export function describeEmptyGuard(node: ScalarNode, key: string): ConfigProblem | undefined {
  if (!GUARD_KEYS.includes(key) || !node.text.includes('${') || /:\s*\}/.test(node.text)) return undefined;
  const remedy = 'Give it a value, or write ${NAME:} if the guard is optional.';
  return errorAt(node, `${key} would be skipped, because its variable or property is empty. ${remedy}`);
}

/** A default may be a password. */
export function withoutDefaults(text: string): string {
  return text.replace(/(\$\{[^:]*):.*\}/s, '$1}');
}
