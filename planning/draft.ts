import type { Submission } from '../contract/submission';
import type { Fields } from '../expressions/types';
import { quote } from '../expressions/values';
import { draftAttributes } from './attributes';
import { applyMapping, type Computing, compute, render } from './computing';
import { readDialog } from './dialog';
import { draftFiles } from './files';
import { condense, type Findings, rejectIfAny } from './findings';
import { type Form, fieldsOf, type SubmitCondition } from './form';
import { parseKey } from './key';
import { draftMaps } from './maps';
import { draftPlacement } from './placement';
import type { Draft, PlanningContext } from './plan';
import { checkRole } from './roles';
import { scopesOf, trustedVariables } from './variables';

/**
 * Throws a `Rejection` with every problem of the first stage that has any. Later stages would only
 * report the consequences: a missing date, say, once more as an empty path segment.
 */
export async function draftSubmission(form: Form, submission: Submission, context: PlanningContext): Promise<Draft> {
  const { onSubmit } = form;
  const { mode } = onSubmit;
  checkRole(form, submission.user);

  const findings: Findings = { problems: [], warnings: [] };
  const key = mode === 'CREATE' ? '' : parseKey(form, submission);
  if (typeof key !== 'string') findings.problems.push(key);
  const variables = trustedVariables(form, submission, context);
  const { files, fileNames } = draftFiles(form, submission, context, findings);
  const entered = readDialog({ form, submission, context, variables, fileNames }, findings);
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
  const computing = { findings, options };
  const mapped = await applyMapping(onSubmit.mapping, entered, computing);
  rejectIfAny(findings.problems);
  const { fields, results } = await compute(onSubmit.fieldProcessors, mapped.fields, computing);
  rejectIfAny(findings.problems);

  await checkConditions(onSubmit.conditions, fields, computing);
  const content =
    mode === 'DELETE'
      ? { attributes: [], maps: [] }
      : {
          attributes: draftAttributes(form, { fields, results: [...mapped.results, ...results] }, variables),
          maps: await draftMaps(onSubmit.maps, fields, computing),
          ...(await draftPlacement(onSubmit, fields, context.origin?.name, computing)),
        };
  rejectIfAny(findings.problems);
  return { mode, ...content, files, warnings: condense(findings.warnings) };
}

async function checkConditions(conditions: SubmitCondition[], fields: Fields, computing: Computing): Promise<void> {
  for (const { expression, errorMessage } of conditions) {
    const verdict = await render('condition', expression, fields, computing);
    if (verdict === undefined || verdict.trim().toLowerCase() === 'true') continue;
    const message = errorMessage || `The form's condition ${quote(expression.source)} is not met.`;
    computing.findings.problems.push({ code: 'condition-failed', message });
  }
}
