import { formatPath } from '../../adapters/elo';
import { blobFolderOf } from '../../contract/blob-keys';
import { sha256Of } from '../../contract/identity';
import type { DraftMap, Plan, StepInputs, Task } from '../../contract/plan';
import type { OnSubmit } from '../../planning/form';
import { type Revision, subjectOf } from '../../planning/revision';
import type { CheckedDraft } from './check-against-elo';
import type { StepContext } from './step-context';

type Tasks = Plan['tasks'];

/** A larger map travels through the blob store, to keep the history small. */
const INLINE_MAP_BYTES = 16_000;

/** Decides which steps a submission has. Each gets only its own part of the work, which keeps the history small. */
export async function planTasks(
  step: StepContext,
  { mode, index }: OnSubmit,
  checked: CheckedDraft | undefined,
  submittedAt: string,
): Promise<Tasks> {
  const reindex = index.map((source) => ({
    subject: source,
    summary: `Reindex ${source}`,
    input: { source, submittedAt, mode },
  }));
  if (!checked) return { deleteSord: [{ summary: 'Delete the object', input: {} }], reindex };

  const { mask, keepsMask, maps, workflow } = checked;
  return {
    ...(mode === 'CREATE' ? creationTasks(checked) : relocationTasks(checked)),
    setMask: keepsMask ? [] : [{ summary: `Set the mask ${mask.name}`, input: { maskId: mask.id }, keys: [mask.name] }],
    setAttributes: attributeTasks(checked),
    writeMapFields: await Promise.all(maps.filter((map) => map.entries.length > 0).map((map) => mapTask(step, map))),
    uploadAttachment: uploadTasks(checked),
    startEloWorkflow: workflow ? [{ summary: `Start ${workflow.template}`, input: workflow }] : [],
    reindex,
  };
}

/** Marks what corrections have changed. A new folder is moved or renamed too, as it may exist with the old values. */
export function withCorrectedTasks(tasks: Tasks, checked: CheckedDraft, { changed }: Revision): Tasks {
  const relocations = Object.entries(relocationTasks(checked)).filter(([step]) =>
    changed.some((value) => value.step === step),
  );
  const marked = Object.entries<Task[]>({ ...Object.fromEntries(relocations), ...tasks }).map(([step, list]) => [
    step,
    list.map((task) => {
      const corrected = changed
        .filter((value) => value.step === step && value.subject === task.subject)
        .filter(({ key }) => task.keys?.includes(key) ?? true)
        .map(({ key, by }) => ({ key, by }));
      return corrected.length > 0 ? { ...task, corrected } : task;
    }),
  ]);
  return Object.fromEntries(marked);
}

function creationTasks({ path, name = '', mask, source }: CheckedDraft): Tasks {
  const place = path ? formatPath([...path, name]) : `${name} in the Chaosablage`;
  if (!source || !path)
    return { createFolder: [{ summary: `Create ${place}`, input: { path, name, maskId: mask.id } }] };
  return {
    copyFolder: [
      {
        summary: `Copy ${source.name} to ${place}`,
        input: { path, name, sourceId: source.id, sourceGuid: source.guid },
      },
    ],
  };
}

function relocationTasks({ path, name }: CheckedDraft): Tasks {
  return {
    moveFolder: path ? [{ summary: `Move to ${formatPath(path)}`, input: { path } }] : [],
    renameFolder: name ? [{ summary: `Rename to ${name}`, input: { name } }] : [],
  };
}

function attributeTasks({ attributes, ignored }: CheckedDraft): Tasks['setAttributes'] {
  if (attributes.length === 0 && ignored.length === 0) return [];
  const keys = attributes.map(({ key }) => key);
  return [{ summary: `Set ${keys.join(', ') || 'no attribute'}`, input: { attributes, ignored }, keys }];
}

async function mapTask({ blobs, scope }: StepContext, map: DraftMap): Promise<Task<StepInputs['writeMapFields']>> {
  const keys = map.entries.map(({ key }) => key);
  const task = { subject: subjectOf(map), summary: `Write ${keys.join(', ')} to ${map.domain}`, keys };
  const json = JSON.stringify(map.entries);
  if (Buffer.byteLength(json) <= INLINE_MAP_BYTES) return { ...task, input: map };
  const { namespace, workflowId } = scope.history;
  const entries = await blobs.put(`${blobFolderOf(namespace, workflowId)}map-${sha256Of(json)}`, Buffer.from(json));
  return { ...task, input: { ...map, entries }, blob: entries.key };
}

function uploadTasks({ files, fileMask }: CheckedDraft): Tasks['uploadAttachment'] {
  if (!fileMask) return [];
  return files.map((file) => ({
    subject: file.fileName,
    summary: `Upload ${file.fileName}`,
    input: { ...file, maskId: fileMask.id },
    blob: file.attachment.key,
  }));
}
