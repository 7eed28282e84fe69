import { ExpressionError } from '../../expressions/errors';
import { compileFormula } from '../../expressions/formulas';
import { compileInsertion } from '../../expressions/insertion';
import { compileTemplate } from '../../expressions/templates';
import type { FieldProcessor, Formula, Template } from '../../expressions/types';
import type { ConfigProblem } from '../problems';
import type { processorSchema } from '../schema/form';
import type { Place, ScalarNode } from '../syntax/nodes';
import { MISREAD_UTF8 } from '../text-file';
import type { Geocoding } from '../types';
import type { Checked } from './check';
import type { Reader, Setting } from './reader';

export interface GeocodingService {
  settings?: Geocoding;
  /** What is wrong with the settings. It is reported only if a template needs the service. */
  errors: ConfigProblem[];
}

/** Compiles the expressions of one form, source or section, and remembers where each was written. */
export class Compiler {
  /** Where each expression was first written, by its source text. */
  readonly origins = new Map<string, Setting>();

  constructor(
    private readonly reader: Reader,
    private readonly geocoding: GeocodingService,
    /** A form would write its empty result into ELO, so only a source can do without the geocoder. */
    private readonly withoutGeocoder: 'error' | 'warning' | 'unchecked' = 'error',
  ) {}

  template(setting: Setting | undefined, label = setting?.key): Template | undefined {
    const template = this.compile(setting, compileTemplate, label);
    if (!setting || !template) return undefined;
    for (const mistake of findPatternMistakes(template.source)) {
      this.reader.warn(setting, `${label} has a pattern in which ${mistake}`);
    }
    if (template.usesGeocoder && !this.geocoding.settings && this.withoutGeocoder !== 'unchecked') {
      const remedy =
        this.geocoding.errors.length > 0 ? 'Correct application.geocoding' : 'Add application.geocoding with its url';
      const isError = this.withoutGeocoder === 'error';
      const message = `${label} uses addressToLatLng, which ${isError ? 'needs' : 'gives nothing without'} a service. ${remedy}.`;
      this.reader.report(this.withoutGeocoder, placeOfText(setting, 'addressToLatLng'), message);
      if (isError) this.reader.problems.push(...this.geocoding.errors);
    }
    return template;
  }

  formula(setting: Setting | undefined, label: string): Formula | undefined {
    return this.compile(setting, compileFormula, label);
  }

  processors(blocks: Checked<typeof processorSchema>[]): FieldProcessor[] {
    return blocks.flatMap((block) => {
      const name = block.field?.shown ?? 'a field processor';
      const kinds = (['value', 'formula', 'insert'] as const).filter((key) => block.present.has(key));
      if (kinds.length > 1) {
        this.reader.error(block.place, `${name} has ${kinds.join(' and ')}. Keep only one of them.`);
      } else if (kinds.length === 0) {
        const remedy = "Add value, formula or insert. Write '' for an empty value, and quote one that starts with #.";
        this.reader.error(block.place, `Nothing says what ${name} is. ${remedy}`);
      }
      const value = this.template(block.value, `The value of ${name}`);
      const formula = this.formula(block.formula, `The formula of ${name}`);
      const insert = this.compile(block.insert, compileInsertion, `The insert of ${name}`);
      const expression = (value && { value }) ?? (formula && { formula }) ?? (insert && { insert });
      return block.field && expression ? [{ field: block.field.value, type: block.type?.value, ...expression }] : [];
    });
  }

  private compile<Result extends { source: string }>(
    setting: Setting | undefined,
    compile: (source: string) => Result,
    label: string | undefined,
  ): Result | undefined {
    if (!setting) return undefined;
    if (MISREAD_UTF8.test(setting.value)) this.reader.warn(setting, encodingMistake(setting));
    try {
      const expression = compileOnce(setting, compile);
      if (!this.origins.has(expression.source)) this.origins.set(expression.source, setting);
      return expression;
    } catch (error) {
      if (!(error instanceof ExpressionError)) throw error;
      const reason = setting.fromEnvironment
        ? 'Check it with its variables and properties filled in; the details would show their values'
        : error.reason.replace(/\.$/, '');
      const end = reason.endsWith('?') ? '' : '.';
      this.reader.error(placeOfError(setting, error), `${label} is not valid: ${reason}${end}`);
      return undefined;
    }
  }
}

type Compiled = { compile: unknown; source: string } & ({ expression: unknown } | { error: unknown });

const compiled = new WeakMap<ScalarNode, Compiled>();

/** Through YAML aliases, one written expression can be used thousands of times. */
function compileOnce<Result>({ node, value: source }: Setting, compile: (source: string) => Result): Result {
  let known = compiled.get(node);
  if (known?.compile !== compile || known.source !== source) {
    try {
      known = { compile, source, expression: compile(source) };
    } catch (error) {
      known = { compile, source, error };
    }
    compiled.set(node, known);
  }
  if ('error' in known) throw known.error;
  return known.expression as Result;
}

export function encodingMistake({ key, value, fromEnvironment }: Setting): string {
  const found = fromEnvironment ? 'garbled characters' : `"${MISREAD_UTF8.exec(value)?.[0] ?? '\uFFFD'}"`;
  return (
    `${key} holds ${found}, which is an encoding mistake: the file was once opened in the wrong encoding and saved. ` +
    'Type its ¶ and umlauts again, and save it as UTF-8.'
  );
}

export function placeOfText({ node }: Setting, part: string): Place {
  return { file: node.file, line: node.lineAt(Math.max(node.text.indexOf(part), 0)) };
}

function placeOfError(setting: Setting, { position }: ExpressionError): Place {
  if (!position) return setting;
  const linesBefore = setting.value.split('\n').slice(0, position.line - 1);
  const offset = linesBefore.reduce((sum, line) => sum + line.length + 1, position.column - 1);
  return { file: setting.file, line: setting.node.lineAt(offset) };
}

const DATE_PATTERN = String.raw`\b(?:dateFormat|formatDateTime|parseDateTime|now)\s[^{}]*?["'](?=[^"'{}]*MM)`;

/** Patterns that are valid, but mean something else than they do in a spreadsheet. */
const PATTERN_MISTAKES: [pattern: RegExp, explanation: string][] = [
  [
    new RegExp(`${DATE_PATTERN}(?![^{}]*w)[^"'{}]*YY`),
    'Y is the year of the calendar week, which is wrong around New Year. Write yyyy.',
  ],
  [new RegExp(`${DATE_PATTERN}[^"'{}]*DD`), 'D is the day of the year. Write dd for the day of the month.'],
  [
    /\bnumberFormat\s[^{}]*?["'][#0]+,[#0]{1,2}["' ]/,
    'a comma groups digits, so "0,00" prints 48 as 0,48. Write "0.00": the locale turns the point into a comma.',
  ],
];

function findPatternMistakes(template: string): string[] {
  return PATTERN_MISTAKES.filter(([pattern]) => pattern.test(template)).map(([, explanation]) => explanation);
}
