import type { Finding } from '../contract/report';
import { expressionOf, FieldError, type ProcessorOptions, runFieldProcessors } from '../expressions/field-processors';
import { namesIn } from '../expressions/reads';
import type { FieldProcessor, Fields } from '../expressions/types';

/** An entry's or a table row's fields while they are computed. */
export interface ComputedFields {
  fields: Fields;
  /** The fields whose processor failed, and those that were computed from one. */
  failed: ReadonlySet<string>;
}

export interface EntryFindings {
  warnings: Finding[];
  /** One for each processor that failed. */
  failures: Finding[];
}

/** Runs a source's processors. One that fails costs its own field, and the later ones still run. */
export async function runEntryProcessors(
  processors: FieldProcessor[],
  given: ComputedFields,
  options: ProcessorOptions,
  { warnings, failures }: EntryFindings,
): Promise<ComputedFields> {
  let { fields } = given;
  const failed = new Set(given.failed);
  for (const processor of processors) {
    const { field } = processor;
    const readsFailed = namesIn(expressionOf(processor)).some((name) => failed.has(name));
    try {
      const processed = await runFieldProcessors([processor], fields, options);
      fields = processed.fields;
      warnings.push(...processed.warnings);
      if (readsFailed) failed.add(field);
      else failed.delete(field);
    } catch (error) {
      if (!(error instanceof FieldError)) throw error;
      // The value that it was to replace goes too, since the processor may be there to mask it.
      fields = Object.fromEntries(Object.entries(fields).filter(([name]) => name !== field));
      failed.add(field);
      failures.push({ code: 'expression-failed', message: error.message, subject: field });
    }
  }
  return { fields, failed };
}
