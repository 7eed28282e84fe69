import type { Report } from '../../contract/report';
import { Filing } from './filing';

/**
 * Files one form submission into ELO. What a failed step means is in `policy.ts`. After an operator's retry or skip the
 * steps are walked again from the top, and those that are finished return at once.
 *
 * @param input a `Submission`, checked here because any SDK may have sent it
 * @param resumption what an earlier run has finished
 */
export async function submission(input: unknown, resumption?: unknown): Promise<Report> {
  const filing = new Filing(input, resumption);

  return filing.untilSettled(async () => {
    const mode = await filing.validate();

    if (mode === 'CREATE') {
      await filing.step('createFolder');
      await filing.step('copyFolder'); // in its place, when the form has a sourcePath
    }
    if (mode === 'UPDATE') {
      await filing.step('moveFolder');
      await filing.step('renameFolder');
    }
    if (mode === 'DELETE') {
      await filing.step('deleteSord');
    } else {
      await filing.step('setMask');
      await filing.step('setAttributes');
      await filing.step('writeMapFields');
      await filing.step('uploadAttachment');
      await filing.step('startEloWorkflow');
    }
    await filing.step('reindex');
  });
}
