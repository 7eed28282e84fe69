import { formatPath } from '../adapters/elo';
import { describeAttachments } from '../client/attachments';
import { openAttachments } from '../client/open-attachments';
import { formatProblem, loadConfig } from '../config';
import { UsageError } from '../contract/errors';
import { MalformedSubmission, readSubmission } from '../contract/read-submission';
import { type Preview, preview } from '../diagnostics/preview';
import { Rejection } from '../planning/findings';
import { fieldsOf } from '../planning/form';
import { readSubmissionFiles, type SubmissionFlags } from './input-files';
import { EXIT, lines, note, oneLine, print, printJson, table } from './output';

interface Flags extends SubmissionFlags {
  config: string;
  online?: boolean;
  json?: boolean;
}

const SHOWN_LENGTH = 200;

export async function runPreview(formId: string, flags: Flags): Promise<number> {
  const config = await loadConfig(flags.config);
  const form = config.forms.get(formId);
  // A notice may say why the form was skipped.
  for (const problem of config.notices)
    if (!form || problem.severity === 'warning') note(oneLine(formatProblem(problem)));
  if (!form) {
    const known = [...config.forms.keys()].join(', ') || 'none';
    throw new UsageError(`${flags.config} has no form "${formId}". It has: ${known}.`);
  }
  if (!flags.online && form.onSubmit.mode !== 'CREATE')
    note('ORIGIN_ values are empty here; --online reads them from ELO.');
  if (!flags.online && (form.onSubmit.isStrict || fieldsOf(form.dialog).some(({ entrySource }) => entrySource)))
    note('Neither scope nor Entry fields are checked here, and no EntryField is filled; --online asks ELO.');

  try {
    const files = await readSubmissionFiles(flags);
    const attachments = describeAttachments('preview/', await openAttachments(files.attachments));
    const submission = readSubmission({ form: formId, ...files, attachments });
    const result = await preview(config, form, submission, flags.online ?? false);
    if (flags.json) printJson({ form: formId, ...toJson(result) });
    else print(toText(result));
    return EXIT.ok;
  } catch (error) {
    if (!(error instanceof Rejection || error instanceof MalformedSubmission)) throw error;
    const errors = error instanceof Rejection ? error.findings : [{ code: error.code, message: error.message }];
    if (flags.json) printJson({ form: formId, status: 'rejected', errors });
    else print(lines(['The submission would be rejected:', ...errors.map(({ message }) => `  ${message}`)]));
    return EXIT.notFiled;
  }
}

function toJson(result: Preview): object {
  const { mode, target, path, name, sourcePath, mask, attributes, maps, files, workflow, warnings } = result;
  return {
    mode,
    target,
    path: path && formatPath(path),
    name,
    sourcePath: sourcePath && formatPath(sourcePath),
    mask,
    attributes: Object.fromEntries(
      attributes.map(({ key, values, rows }) => [key, rows ?? (values.length > 1 ? values : (values[0] ?? ''))]),
    ),
    maps: maps.map(({ entries, ...map }) => ({
      ...map,
      fields: Object.fromEntries(entries.map(({ key, value }) => [key, value])),
    })),
    attachments: files.map(({ fileName }) => fileName),
    workflow,
    warnings,
  };
}

function toText(result: Preview): string {
  const { mode, target, path, name, sourcePath, mask, attributes, maps, files, workflow, warnings } = result;
  const short = (text: string): string =>
    text.length > SHOWN_LENGTH ? `${text.slice(0, SHOWN_LENGTH)}… (${text.length} characters)` : text;
  const rows: [string, string | undefined][] = [
    ['Mode', mode],
    ['Object', target],
    ['Path', path ? formatPath(path) : mode === 'CREATE' ? '(the Chaosablage)' : undefined],
    ['Name', name],
    ['Copy of', sourcePath && formatPath(sourcePath)],
    ['Mask', mask],
    ...attributes.flatMap(({ key, values, rows = [], isUncertain }): [string, string][] => {
      const doubt = isUncertain ? ' (if the mask has it)' : '';
      if (rows.length === 0) return [['Attribute', `${key} = ${short(values.join(' ¶ ')) || '(empty)'}${doubt}`]];
      return rows.map((row, index) => ['Row', `${key}[${index}] = ${short(JSON.stringify(row))}${doubt}`]);
    }),
    ...maps.flatMap(({ domain, type, entries }) =>
      entries.map(({ key, value }): [string, string] => [`Map ${domain}/${type}`, `${key} = ${short(value)}`]),
    ),
    ...files.map(({ fileName }): [string, string] => ['Attachment', fileName]),
    ['ELO workflow', workflow && `${workflow.template}, named "${workflow.name}"`],
    ...warnings.map(({ message }): [string, string] => ['Warning', message]),
  ];
  return table(rows.filter((row): row is [string, string] => row[1] !== undefined));
}
