import type { Fields, Template } from '../expressions/types';
import { cutText, quote } from '../expressions/values';
import { type Evaluation, render } from './evaluate';
import type { OnSubmit } from './form';
import { cleanName, PILCROW, splitPath } from './names';
import type { Draft } from './types';

export const FOLDER_NAME = 'FOLDER_NAME';

/** ELO's own scripts cut a workflow's name to this length. */
const WORKFLOW_NAME_LENGTH = 120;

type Placement = Pick<Draft, 'path' | 'name' | 'sourcePath' | 'workflow'>;

export async function draftPlacement(
  onSubmit: OnSubmit,
  fields: Fields,
  presentName: string | undefined,
  evaluation: Evaluation,
): Promise<Placement> {
  const path = await draftPath('path', onSubmit, fields, evaluation);
  const name = await draftName(onSubmit, fields, evaluation);
  const sourcePath = await draftPath('sourcePath', onSubmit, fields, evaluation);
  const workflow = await draftWorkflow(onSubmit, fields, name ?? presentName ?? '', evaluation);
  return {
    ...(path && { path }),
    ...(name && { name }),
    ...(sourcePath && { sourcePath }),
    ...(workflow && { workflow }),
  };
}

async function draftPath(
  subject: 'path' | 'sourcePath',
  onSubmit: OnSubmit,
  fields: Fields,
  evaluation: Evaluation,
): Promise<string[] | undefined> {
  const template = onSubmit[subject];
  if (!template) return undefined;
  if (subject === 'path' && template.source.trim() === PILCROW) return [];
  const rendered = await renderPathSafely(subject, template, fields, evaluation);
  if (!rendered || (onSubmit.mode === 'UPDATE' && !cleanName(rendered.text))) return undefined;

  const segments = splitPath(rendered.text);
  // The leading ¶ is optional, but `{{YEAR}}¶Invoices` without a year has lost its first segment.
  const lostFirstSegment = rendered.values[0]?.isEmpty && opensWithValue(template);
  if (segments.length > 1 && segments[0] === '' && !lostFirstSegment) segments.shift();
  if (!segments.includes('')) return segments;
  const message = `The form's ${subject} ${quote(rendered.text)} has an empty segment${explainEmptyValues(rendered)}.`;
  evaluation.findings.problems.push({ code: 'path-segment-empty', message, subject });
  return undefined;
}

/** Whether a `{{...}}` other than a block or comment comes before the first ¶. */
function opensWithValue({ source }: Template): boolean {
  return /\{\{(?![~\s]*(?:[#/^!]|else\b))/.test(source.split(PILCROW, 1).join(''));
}

async function draftName(onSubmit: OnSubmit, fields: Fields, evaluation: Evaluation): Promise<string | undefined> {
  const subject = 'folderName';
  const { problems } = evaluation.findings;
  const template = onSubmit.folderName;
  const rendered = template ? await renderPathSafely(subject, template, fields, evaluation) : { text: '', values: [] };
  if (!rendered) return undefined;
  const name = cleanName(rendered.text);
  if (name.includes(PILCROW)) {
    const message = `The folder's name ${quote(name)} contains ¶, which ELO reserves for separating folders.`;
    problems.push({ code: 'pilcrow-in-value', message, subject });
  } else if (!name && onSubmit.mode === 'CREATE') {
    problems.push({
      code: 'name-empty',
      message: `The folder's name is empty${explainEmptyValues(rendered)}.`,
      subject,
    });
  }
  return name || undefined;
}

async function draftWorkflow(
  onSubmit: OnSubmit,
  fields: Fields,
  folderName: string,
  evaluation: Evaluation,
): Promise<Draft['workflow']> {
  const { workflow: template, workflowName } = onSubmit;
  if (!template) return undefined;
  const text =
    workflowName && (await render('workflowname', workflowName, { ...fields, [FOLDER_NAME]: folderName }, evaluation));
  const name = cleanName(text ?? '') || folderName || template;
  return { template, name: cutText(name, WORKFLOW_NAME_LENGTH).trimEnd() };
}

interface Rendered {
  text: string;
  values: { expression: string; isEmpty: boolean }[];
}

/** Only the template's own text may hold a ¶. In a submitted value it would let the user choose another folder. */
async function renderPathSafely(
  subject: string,
  template: Template,
  fields: Fields,
  evaluation: Evaluation,
): Promise<Rendered | undefined> {
  const { problems } = evaluation.findings;
  const problemsBefore = problems.length;
  const values: Rendered['values'] = [];
  const text = await render(subject, template, fields, evaluation, (value, expression) => {
    values.push({ expression, isEmpty: !cleanName(value) });
    if (!value.includes(PILCROW)) return;
    const message = `${expression} in the form's ${subject} gives ${quote(value)}, but ELO reserves ¶ for separating folders.`;
    problems.push({ code: 'pilcrow-in-value', message, subject });
  });
  return text === undefined || problems.length > problemsBefore ? undefined : { text, values };
}

function explainEmptyValues({ values }: Rendered): string {
  const empty = new Set(values.filter(({ isEmpty }) => isEmpty).map(({ expression }) => expression));
  return empty.size > 0 ? `, because there is no value for ${[...empty].join(', ')}` : '';
}
