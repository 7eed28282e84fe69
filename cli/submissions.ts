// `submit`, `status` and `list`.

import { randomUUID } from 'node:crypto';
import {
  type ListFilter,
  MalformedSubmission,
  NoWorkerError,
  type Pilcrow,
  type Report,
  type Summary,
} from '../client';
import { follow, show, withClient } from './client';
import { readSubmissionFiles, type SubmissionFlags } from './input-files';
import { EXIT, exitCodeOf, note, print, printJson, table } from './output';
import { reportText, toSeconds } from './report-text';

interface SubmitFlags extends SubmissionFlags {
  id?: string;
  wait: boolean;
  json?: boolean;
}

export async function runSubmit(form: string, flags: SubmitFlags): Promise<number> {
  const { id = randomUUID(), wait, json } = flags;
  const unstarted = {
    id,
    form,
    steps: [],
    warnings: [],
    errors: [],
    submittedAt: new Date().toISOString(),
    revision: 0,
  };

  try {
    const files = await readSubmissionFiles(flags);
    return await withClient(async (pilcrow) => {
      const { isNew } = await pilcrow.submit({ id, form, ...files });
      note(isNew ? `Submitted ${id}.` : `${id} had been submitted before; nothing is filed twice.`);
      if (wait) return follow(pilcrow, id, json);
      return isNew
        ? showWithoutWaiting(pilcrow, { ...unstarted, status: 'running' }, json)
        : show(pilcrow, await pilcrow.report(id), flags);
    });
  } catch (error) {
    if (!(error instanceof MalformedSubmission)) throw error;
    const errors = [{ step: 'validate', code: error.code, message: error.message }];
    const report: Report = { ...unstarted, status: 'rejected', errors };
    if (json) printJson(report);
    else print(reportText(report));
    return exitCodeOf(report);
  }
}

async function showWithoutWaiting(pilcrow: Pilcrow, report: Report, json: boolean | undefined): Promise<number> {
  if (json) printJson(report);
  else print(report.id);
  if (!(await pilcrow.hasWorker())) note(new NoWorkerError(pilcrow.taskQueue).message);
  return EXIT.ok;
}

export function runStatus(id: string, flags: { json?: boolean }): Promise<number> {
  return withClient(async (pilcrow) => show(pilcrow, await pilcrow.report(id), flags));
}

export function runList({ json, ...filter }: ListFilter & { json?: boolean }): Promise<number> {
  return withClient(async (pilcrow) => {
    const summaries = await pilcrow.list(filter);
    if (json) printJson(summaries);
    else if (summaries.length === 0) note('No submission matches.');
    else print(table([['ID', 'FORM', 'STATUS', 'STARTED', 'STEP', 'CODE', 'MESSAGE'], ...summaries.map(rowOf)]));
    const hasOpen = summaries.some(({ status }) => status === 'running' || status === 'blocked');
    if (hasOpen && !(await pilcrow.hasWorker())) note(new NoWorkerError(pilcrow.taskQueue).message);
    return EXIT.ok;
  });
}

function rowOf({ id, form, status, startedAt, step = '', code = '', message = '', incomplete }: Summary): string[] {
  return [id, form, status, toSeconds(startedAt), step, code, incomplete ? `Incomplete. ${message}` : message];
}
