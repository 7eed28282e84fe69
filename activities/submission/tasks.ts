import { formatPath, type Sord } from '../../adapters/elo';
import { blobFolderOf } from '../../contract/blob-keys';
import { sha256Of } from '../../contract/fingerprint';
import type { DraftMap, Plan, StepInputs, Task } from '../../contract/plan';
import type { OnSubmit } from '../../planning/form';
import type { Draft } from '../../planning/plan';
import { type Fitted, fitDraft } from './fit';
import type { Step } from './step';

type Tasks = Plan['tasks'];

/** A larger map travels through the blob store, to keep the history small. */
const INLINE_MAP_BYTES = 16_000;

/** Gives each step its part of the work, and no more. */
export async function planTasks(
  step: Step,
  onSubmit: OnSubmit,
  draft: Draft,
  { current, submittedAt }: { current?: Sord; submittedAt: string },
): Promise<Tasks> {
  const reindex = onSubmit.index.map((source) => ({
    subject: source,
    summary: `Reindex ${source}`,
    input: { source, submittedAt, mode: draft.mode },
  }));
  if (draft.mode === 'DELETE') return { deleteSord: [{ summary: 'Delete the object', input: {} }], reindex };

  const fitted = await fitDraft(step.ix, { onSubmit, timeZone: step.config().application.timeZone, current }, draft);
  const { mask, keepsMask, maps, workflow } = fitted;
  return {
    ...(draft.mode === 'CREATE' ? creationTasks(fitted) : relocationTasks(fitted)),
    setMask: keepsMask ? [] : [{ summary: `Set the mask ${mask.name}`, input: { maskId: mask.id }, keys: [mask.name] }],
    setAttributes: attributeTasks(fitted),
    writeMapFields: await Promise.all(maps.filter((map) => map.entries.length > 0).map((map) => mapTask(step, map))),
    uploadAttachment: uploadTasks(fitted),
    startEloWorkflow: workflow ? [{ summary: `Start ${workflow.template}`, input: workflow }] : [],
    reindex,
  };
}

function creationTasks({ path, name = '', mask, source }: Fitted): Tasks {
  const place = path ? formatPath([...path, name]) : `${name} in the Chaosablage`;
  if (!source || !path)
    return { createFolder: [{ summary: `Create ${place}`, input: { path, name, maskId: mask.id } }] };
  return { copyFolder: [{ summary: `Copy ${source.name} to ${place}`, input: { path, name, sourceId: source.id } }] };
}

function relocationTasks({ path, name }: Fitted): Tasks {
  return {
    moveFolder: path ? [{ summary: `Move to ${formatPath(path)}`, input: { path } }] : [],
    renameFolder: name ? [{ summary: `Rename to ${name}`, input: { name } }] : [],
  };
}

function attributeTasks({ attributes, ignored }: Fitted): Tasks['setAttributes'] {
  if (attributes.length === 0 && ignored.length === 0) return [];
  const keys = attributes.map(({ key }) => key);
  return [{ summary: `Set ${keys.join(', ') || 'no attribute'}`, input: { attributes, ignored }, keys }];
}

async function mapTask({ blobs, scope }: Step, map: DraftMap): Promise<Task<StepInputs['writeMapFields']>> {
  const keys = map.entries.map(({ key }) => key);
  const task = { subject: `${map.domain}/${map.type}`, summary: `Write ${keys.join(', ')} to ${map.domain}`, keys };
  const json = JSON.stringify(map.entries);
  if (Buffer.byteLength(json) <= INLINE_MAP_BYTES) return { ...task, input: map };
  const { namespace, workflowId } = scope.history;
  const entries = await blobs.put(`${blobFolderOf(namespace, workflowId)}map-${sha256Of(json)}`, Buffer.from(json));
  return { ...task, input: { ...map, entries }, blob: entries.key };
}

function uploadTasks({ files, fileMask }: Fitted): Tasks['uploadAttachment'] {
  if (!fileMask) return [];
  return files.map((file) => ({
    subject: file.fileName,
    summary: `Upload ${file.fileName}`,
    input: { ...file, maskId: fileMask.id },
    blob: file.attachment.key,
  }));
}
