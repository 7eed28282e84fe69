import type { Finding } from '../contract/report';
import { ExpressionError } from './errors';
import { FormattedNumbers } from './formatted-numbers';
import { numberOrDigits, parseGroupedNumber } from './numbers';
import { fieldsRead, namesIn } from './reads';
import { asSent, readTick, SentTick } from './ticks';
import { isSliceOver, nextSlice } from './time-slices';
import type { FieldProcessor, Fields, Formula, Insertion, Reads, RenderOptions, Scopes, Template } from './types';
import { isBlank, ownValue, quote, toText } from './values';

export interface ProcessorOptions extends RenderOptions {
  /** `payload` is left out, because it is always the fields together with the results so far. */
  scopes?: Omit<Scopes, 'payload'>;
  /** Readable by name like fields, but not part of `${payload}` as a whole. */
  variables?: Fields;
  /** Drops a blank result if all of its inputs are absent, so that it cannot clear a value that was not submitted. */
  skipsAbsentInput?: boolean;
  /** A formula reads these fields as `null` when they are empty. Empty text would make `10 + TAX + 5` give `"105"`. */
  numberFields?: readonly string[];
  /** Lets a later run, such as a map's, read this one's formatted numbers. */
  formatted?: FormattedNumbers;
}

export interface ProcessedFields {
  /** In the processors' order. */
  results: { field: string; value: unknown; processor: FieldProcessor }[];
  /** The given fields merged with the results, which win. */
  fields: Fields;
  warnings: Finding[];
}

/** A processor's expression failed on its input. */
export class FieldError extends ExpressionError {
  constructor(
    readonly field: string,
    inputs: string,
    cause: ExpressionError,
  ) {
    super(`The field ${quote(field)} cannot be computed${inputs}: ${cause.reason}`, cause.position);
  }
}

/** Gives " from A, B (empty)" for an error message, so that the submitter sees which fields to check. */
export function describeInputs(expression: Reads, fields: Fields): string {
  const inputs = fieldsRead(expression, fields).map((name) =>
    isBlank(ownValue(fields, name)) ? `${name} (empty)` : name,
  );
  return inputs.length > 0 ? ` from ${inputs.join(', ')}` : '';
}

export function expressionOf(processor: FieldProcessor): Template | Formula | Insertion {
  if ('value' in processor) return processor.value;
  return 'formula' in processor ? processor.formula : processor.insert;
}

/** Throws a `FieldError` for an expression that fails. Other errors, such as the geocoder's, pass unchanged. */
export async function runFieldProcessors(
  processors: readonly FieldProcessor[],
  fields: Fields,
  options: ProcessorOptions = {},
): Promise<ProcessedFields> {
  const processed: ProcessedFields = { results: [], fields, warnings: [] };
  const { formatted = new FormattedNumbers() } = options;
  for (const processor of processors) {
    if (isSliceOver()) await nextSlice();
    const { field } = processor;
    const expression = expressionOf(processor);
    const onWarning = ({ code, message }: Finding): void => {
      processed.warnings.push({ code, message, subject: field });
    };
    try {
      const raw = await evaluate(processor, processed.fields, { ...options, onWarning, onNumber: formatted.onNumber });
      if (
        options.skipsAbsentInput &&
        isBlank(raw) &&
        areAbsent(namesIn(expression), processed.fields, options.variables)
      )
        continue;
      const value = convert(formatted.settle(raw, processor, expression), processor, onWarning);
      processed.results.push({ field, value, processor });
      processed.fields = { ...processed.fields, [field]: value };
    } catch (error) {
      if (!(error instanceof ExpressionError)) throw error;
      throw new FieldError(field, describeInputs(expression, { ...options.variables, ...processed.fields }), error);
    }
  }
  return processed;
}

function evaluate(processor: FieldProcessor, fields: Fields, options: ProcessorOptions): unknown {
  const { scopes, variables, numberFields = [] } = options;
  const readable = variables ? { ...variables, ...fields } : fields;
  if ('value' in processor) {
    const template = processor.value;
    return processor.type === 'string' ? template.render(readable, options) : template.evaluate(readable, options);
  }
  const payload = { ...fields };
  for (const [name, value] of Object.entries(variables ?? {})) {
    if (!Object.hasOwn(payload, name)) Object.defineProperty(payload, name, { value, enumerable: false });
  }
  if ('insert' in processor) return processor.insert.evaluate({ ...scopes, payload });
  const emptyNumbers = numberFields.filter((name) => ownValue(fields, name) === '').map((name) => [name, null]);
  return processor.formula.evaluate({ ...readable, ...Object.fromEntries(emptyNumbers) }, { ...scopes, payload });
}

function areAbsent(names: string[], fields: Fields, variables?: Fields): boolean {
  const isAbsent = (name: string): boolean =>
    ownValue(fields, name) === undefined && ownValue(variables, name) === undefined;
  return names.length > 0 && names.every(isAbsent);
}

function convert(value: unknown, { field, type }: FieldProcessor, warn: (warning: Finding) => void): unknown {
  if (!type) return value;
  if (type === 'string') return toText(value ?? '');
  if (type === 'boolean' && value instanceof SentTick) return readTick(value.sent) === true;

  const convertOne = (item: unknown): unknown => {
    const text = toText(item ?? '').trim();
    if (type === 'boolean') return text.toLowerCase() === 'true';
    const number = parseGroupedNumber(text, '.');
    if (number) return numberOrDigits(number);
    const problem = text ? `${quote(text)} is not a number like 1,234.50` : 'its value is empty';
    warn({ code: 'number-fallback', message: `The field ${quote(field)} was set to 0, because ${problem}.` });
    return 0;
  };
  const given = asSent(value);
  return Array.isArray(given) ? given.map(convertOne) : convertOne(given);
}
