import type { Submission } from '../contract/submission';
import type { Fields } from '../expressions/types';
import { quote } from '../expressions/values';
import { draftAttributes } from './attributes';
import { withSentTicks } from './choices';
import { readDialogWithEntries } from './entry-fields';
import { applyMapping, compute, draftMaps, type Evaluation, render } from './evaluate';
import { checkPathWithin } from './fence';
import { draftFiles, withUploadFields } from './files';
import { type Findings, rejectIfAny, summarise } from './findings';
import { type Form, fieldsOf, type SubmitCondition } from './form';
import { parseKey } from './key';
import { draftPlacement } from './placement';
import { repairValues } from './repair-values';
import { checkRole } from './roles';
import type { Draft, PlanningContext } from './types';
import { scopesOf, trustedVariables } from './variables';

/**
 * Throws a `Rejection` with every problem of the first stage that has any. Later stages would only
 * report the consequences: a missing date, say, once more as an empty path segment.
 */
export async function draftSubmission(given: Form, submission: Submission, context: PlanningContext): Promise<Draft> {
  const form = withUploadFields(given, submission);
  const { onSubmit } = form;
  const { mode } = onSubmit;
  checkRole(form, submission.user);

  const findings: Findings = { problems: [], warnings: [] };
  const key = mode === 'CREATE' ? '' : parseKey(form, submission);
  if (typeof key !== 'string') findings.problems.push(key);
  const variables = trustedVariables(form, submission, context);
  const { files, fileNames } = draftFiles(form, submission, context, findings);
  const entered = await readDialogWithEntries({ form, submission, context, variables, fileNames }, findings);
  rejectIfAny(findings.problems);

  const { locale, timeZone, now, geocode } = context;
  const scopes = scopesOf(
    submission,
    files.map((file) => file.fileName),
    context,
  );
  const skipsAbsentInput = mode === 'UPDATE' || onSubmit.sourcePath !== undefined;
  const numberFields = fieldsOf(form.dialog).flatMap(({ name, type }) => (type === 'number' ? [name] : []));
  const options = { locale, timeZone, now, geocode, scopes, variables, skipsAbsentInput, numberFields };
  const evaluation = { findings, options };
  const input = withSentTicks(fieldsOf(form.dialog), submission.fields, entered);
  const mapped = await applyMapping(onSubmit.mapping, input, evaluation);
  rejectIfAny(findings.problems);
  const { fields, results } = await compute(onSubmit.fieldProcessors, mapped.fields, evaluation);
  rejectIfAny(findings.problems);

  await checkConditions(onSubmit.conditions, fields, evaluation);
  const content =
    mode === 'DELETE'
      ? { attributes: [], maps: [] }
      : {
          attributes: draftAttributes(form, { fields, results: [...mapped.results, ...results] }, variables),
          maps: await draftMaps(onSubmit.maps, fields, evaluation),
          ...(await draftPlacement(onSubmit, fields, context.origin?.name, evaluation)),
        };
  rejectIfAny(findings.problems);
  rejectIfAny(checkPathWithin(onSubmit, 'path' in content ? content.path : undefined));
  const values = repairValues(content, findings);
  return { mode, ...content, ...values, files, warnings: summarise(findings.warnings) };
}

async function checkConditions(conditions: SubmitCondition[], fields: Fields, evaluation: Evaluation): Promise<void> {
  for (const { expression, errorMessage } of conditions) {
    const result = await render('condition', expression, fields, evaluation);
    if (result === undefined || result.trim().toLowerCase() === 'true') continue;
    const message = errorMessage || `The form's condition ${quote(expression.source)} is not met.`;
    evaluation.findings.problems.push({ code: 'condition-failed', message });
  }
}
