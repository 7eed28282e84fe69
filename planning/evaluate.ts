import type { DraftMap } from '../contract/plan';
import { ExpressionError } from '../expressions/errors';
import {
  describeInputs,
  FieldError,
  type ProcessedFields,
  type ProcessorOptions,
  runFieldProcessors,
} from '../expressions/field-processors';
import { FormattedNumbers } from '../expressions/formatted-numbers';
import type { FieldProcessor, Fields, RenderOptions, Template } from '../expressions/types';
import { toText } from '../expressions/values';
import { asSentence, type Findings } from './findings';
import type { MapGroup, Mapping } from './form';
import { KEY_FIELD } from './key';

/** What every expression of one submission runs with. A failure becomes a problem in `findings`. */
export interface Evaluation {
  options: ProcessorOptions;
  findings: Findings;
}

export async function compute(
  processors: FieldProcessor[],
  fields: Fields,
  { options, findings }: Evaluation,
): Promise<ProcessedFields> {
  options.formatted ??= new FormattedNumbers();
  try {
    const processed = await runFieldProcessors(processors, fields, options);
    findings.warnings = findings.warnings.concat(processed.warnings);
    return processed;
  } catch (error) {
    if (!(error instanceof FieldError)) throw error;
    findings.problems.push({ code: 'expression-failed', message: asSentence(error.message), subject: error.field });
    return { results: [], fields, warnings: [] };
  }
}

/** A formula reads the input fields, excluded ones too. It sees an earlier result only under a new name. */
export async function applyMapping(
  mapping: Mapping | undefined,
  input: Fields,
  evaluation: Evaluation,
): Promise<Omit<ProcessedFields, 'warnings'>> {
  if (!mapping) return { results: [], fields: input };
  const results: ProcessedFields['results'] = [];
  let mapped: Fields = {};
  for (const processor of mapping.fields) {
    const [result] = (await compute([processor], { ...mapped, ...input }, evaluation)).results;
    if (evaluation.findings.problems.length > 0) break;
    if (!result) continue;
    results.push(result);
    mapped = { ...mapped, [result.field]: result.value };
  }
  const kept = Object.entries(input).filter(([name]) => isKept(name, mapping));
  return { results, fields: { ...Object.fromEntries(kept), ...mapped } };
}

export function isKept(name: string, mapping: Mapping | undefined): boolean {
  if (!mapping || mapping.inputFields === 'keepAll' || name === KEY_FIELD) return true;
  return mapping.inputFields === 'excludeSome' && !mapping.exclude.includes(name);
}

/** Gives `undefined` if the template fails. `subject` is the setting that holds it. */
export async function render(
  subject: string,
  template: Template,
  fields: Fields,
  { options, findings }: Evaluation,
  onValue?: RenderOptions['onValue'],
): Promise<string | undefined> {
  const onWarning: RenderOptions['onWarning'] = (warning) => findings.warnings.push({ ...warning, subject });
  const readable = { ...options.variables, ...fields };
  try {
    return await template.render(readable, { ...options, onValue, onWarning });
  } catch (error) {
    if (!(error instanceof ExpressionError)) throw error;
    const inputs = describeInputs(template, readable);
    const message = asSentence(`The form's ${subject} cannot be computed${inputs}: ${error.message}`);
    findings.problems.push({ code: 'expression-failed', message, subject });
    return undefined;
  }
}

/** One group for each domain and type, as ELO is written to. */
export function mergeGroups(groups: MapGroup[]): MapGroup[] {
  const merged = new Map<string, MapGroup>();
  for (const group of groups) {
    const identity = `${group.type} ${group.domain}`;
    const earlier = merged.get(identity)?.fieldProcessors ?? [];
    merged.set(identity, { ...group, fieldProcessors: [...earlier, ...group.fieldProcessors] });
  }
  return [...merged.values()];
}

export async function draftMaps(groups: MapGroup[], fields: Fields, evaluation: Evaluation): Promise<DraftMap[]> {
  const maps: DraftMap[] = [];
  for (const { domain, type, fieldProcessors } of mergeGroups(groups)) {
    const options = { ...evaluation.options, formatted: new FormattedNumbers(evaluation.options.formatted) };
    const { results } = await compute(fieldProcessors, fields, { ...evaluation, options });
    const entries = [...new Map(results.map(({ field, value }) => [field, value]))]
      .filter(([, value]) => value !== undefined)
      .map(([key, value]) => ({ key, value: toText(value ?? '') }));
    if (entries.length > 0) maps.push({ domain, type, entries });
  }
  return maps;
}
