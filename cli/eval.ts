import { loadConfig } from '../config';
import { readDeploy } from '../config/deploy';
import { UsageError } from '../contract/errors';
import { previewContext } from '../diagnostics/preview';
import {
  compileFormula,
  compileInsertion,
  compileTemplate,
  ExpressionError,
  type RenderOptions,
  type Scopes,
} from '../expressions';
import { readJsonObject } from './input-files';
import { EXIT, note, oneLine, print, printJson } from './output';

const LANGUAGES = ['template', 'formula', 'insert'] as const;
type Language = (typeof LANGUAGES)[number];

interface Flags extends Partial<Record<Language, string>> {
  data?: string;
  config?: string;
  json?: boolean;
}

type Evaluate = (fields: Record<string, unknown>, scopes: Scopes, options: RenderOptions) => unknown;

export async function runEval(expression: string | undefined, flags: Flags): Promise<number> {
  const evaluate = compile(...chooseLanguage(expression, flags));
  const fields = flags.data === undefined ? {} : await readJsonObject(flags.data);
  const context =
    flags.config === undefined ? undefined : await previewContext(await loadConfig(flags.config), process.env);
  const scopes = {
    payload: fields,
    meta: { id: 'eval', time: new Date().toISOString() },
    deploy: readDeploy(process.env),
    sharedStore: context?.sharedStore ?? {},
  };

  const value = await evaluate(fields, scopes, {
    ...context,
    onWarning: ({ message }) => note(`Warning: ${oneLine(message)}`),
  });
  if (flags.json) printJson(value);
  else print(typeof value === 'string' ? value : (JSON.stringify(value) ?? 'undefined'));
  return EXIT.ok;
}

/** A bare expression is a template if it has `{{`, an insertion if it has `${` or `@{`, and a formula otherwise. */
function chooseLanguage(expression: string | undefined, flags: Flags): [Language, string] {
  const given = LANGUAGES.flatMap((language): [Language, string][] =>
    flags[language] === undefined ? [] : [[language, flags[language]]],
  );
  if (expression !== undefined) {
    given.push([expression.includes('{{') ? 'template' : /[$@]\{/.test(expression) ? 'insert' : 'formula', expression]);
  }
  if (given[0] && given.length === 1) return given[0];
  throw new UsageError('Give one expression: as the argument, or with --template, --formula or --insert.');
}

function compile(language: Language, source: string): Evaluate {
  try {
    if (language === 'template') {
      const template = compileTemplate(source);
      return (fields, _scopes, options) => template.evaluate(fields, options);
    }
    if (language === 'formula') {
      const formula = compileFormula(source);
      return (fields, scopes) => formula.evaluate(fields, scopes);
    }
    const insertion = compileInsertion(source);
    return (_fields, scopes) => insertion.evaluate(scopes);
  } catch (error) {
    throw error instanceof ExpressionError ? new UsageError(error.message) : error;
  }
}
