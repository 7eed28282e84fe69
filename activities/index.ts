import type { Alert, AlertState } from '../contract/alerts';
import type { Correction } from '../contract/corrections';
import type { FilesAtEnd } from '../contract/files';
import type { StepActivities, StepResult, StepScope } from '../contract/plan';
import type { Submission } from '../contract/submission';
import { awaitAlert } from './alerts/await-alert';
import { sendAlert } from './alerts/send-alert';
import { runAttempt } from './attempt';
import type { Dependencies } from './dependencies';
import { inThreadPool, prepareBatch } from './notifications/prepare';
import { resendMessage, sendMessages } from './notifications/send';
import { addSubscription, readPublicKey, removeSubscription } from './notifications/subscribing';
import { finishReindex, indexPage, listSource, removePage } from './reindex/full-reindex';
import { leaveToOtherWorkers } from './rolling-deployment';
import { releaseBlobs, withFileRecord } from './submission/blob-retention';
import { checkCorrection } from './submission/check-correction';
import { copyFolder } from './submission/copy-folder';
import { keepCorrections, requireLatestCorrection } from './submission/corrections';
import { createFolder } from './submission/create-folder';
import { deleteSord } from './submission/delete-sord';
import { awaitHolderGone, reserveObject } from './submission/enqueue';
import { moveFolder } from './submission/move-folder';
import { reindex } from './submission/reindex';
import { releaseLocks } from './submission/release-locks';
import { renameFolder } from './submission/rename-folder';
import { setAttributes } from './submission/set-attributes';
import { setMask } from './submission/set-mask';
import { readSettings } from './submission/settings';
import { startEloWorkflow } from './submission/start-elo-workflow';
import { currentWorkflow, type StepContext, stepContextFor } from './submission/step-context';
import { sweep } from './submission/sweep';
import { uploadAttachment } from './submission/upload-attachment';
import { validate } from './submission/validate';
import { waitNotifierFor } from './submission/wait-notifier';
import { writeMapFields } from './submission/write-map-fields';

export type Activities = ReturnType<typeof createActivities>;

/** The return type is left to inference: it is the list below, which workflows import as `Activities`. */
export function createActivities(dependencies: Dependencies) {
  const activity =
    <Args extends unknown[], Result>(work: (dependencies: Dependencies, ...args: Args) => Promise<Result>) =>
    (...args: Args): Promise<Result> =>
      runAttempt(
        dependencies.config().submissions.maxAttempts,
        () => leaveToOtherWorkers(dependencies, () => work(dependencies, ...args)),
        waitNotifierFor(dependencies.temporal, args[0]),
      );
  const step = <Input>(work: (step: StepContext, input: Input) => Promise<StepResult>) =>
    activity(async (_, scope: StepScope, input: Input) => {
      const context = stepContextFor(dependencies, scope);
      await requireLatestCorrection(context);
      return work(context, input);
    });

  const steps: StepActivities = {
    createFolder: step(createFolder),
    copyFolder: step(copyFolder),
    moveFolder: step(moveFolder),
    renameFolder: step(renameFolder),
    setMask: step(setMask),
    setAttributes: step(setAttributes),
    writeMapFields: step(writeMapFields),
    uploadAttachment: step(withFileRecord(uploadAttachment)),
    startEloWorkflow: step(startEloWorkflow),
    deleteSord: step(deleteSord),
    reindex: step(reindex),
  };

  return {
    validate: activity(validate),
    ...steps,
    checkCorrection: activity(checkCorrection),
    reserveObject: activity(reserveObject),
    awaitHolderGone: activity(awaitHolderGone),
    releaseLocks: activity(releaseLocks),
    // These run as local activities, which do not heartbeat.
    readSettings: (formId: string, isRetry: boolean) => readSettings(dependencies, formId, isRetry),
    keepCorrections: (submission: Submission, known: Correction[]) => keepCorrections(dependencies, submission, known),
    releaseBlobs: (files: FilesAtEnd) => releaseBlobs(dependencies, currentWorkflow(), files),
    sweep: activity(sweep),

    listSource: activity(listSource),
    indexPage: activity(indexPage),
    removePage: activity(removePage),
    finishReindex: activity(finishReindex),

    prepareBatch: activity(inThreadPool(prepareBatch)),
    sendMessages: activity(sendMessages),
    resendMessage: activity(resendMessage),
    addSubscription: activity(addSubscription),
    removeSubscription: activity(removeSubscription),
    readPublicKey: activity(readPublicKey),

    // Nobody would be told if these gave up, so no number of failures ends their retries.
    awaitAlert: (state: AlertState) => runAttempt(Infinity, () => awaitAlert(dependencies, state)),
    sendAlert: (alert: Alert) => runAttempt(Infinity, () => sendAlert(dependencies, alert)),
  };
}
