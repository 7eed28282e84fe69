import type { WorkflowRef } from '../../contract/plan';
import { chunksOf, UNSYNCED } from './statements';
import type { Database, FileState, Tables } from './tables';

/** An attachment of a submission. The record outlives the history, for as long as the blob is kept. */
export interface SubmittedFile {
  submissionKey: string;
  /** Its place in the submission's `attachments`. */
  position: number;
  key: string;
  history: WorkflowRef;
  state: FileState;
  details: { form: string; name: string; size: number; sha256: string };
  recordedAt: number;
}

export interface SubmittedFiles {
  /** A file that has a record keeps it, unless the record's state is one of `replacing`. */
  record(files: readonly SubmittedFile[], replacing: readonly FileState[]): Promise<void>;
  /** Marks every copy of the attachment. */
  markFiled(submissionKey: string, position: number): Promise<void>;
  ofSubmission(submissionKey: string): Promise<SubmittedFile[]>;
  ofBlob(key: string): Promise<SubmittedFile[]>;
  /** The blobs that have a record, in order. */
  blobKeys(namespace: string): Promise<string[]>;
  /** Leaves a record that has been written again since it was read. */
  forget(files: readonly SubmittedFile[]): Promise<void>;
}

type Row = Tables['submitted_files'];

/** No write is synced to disk. A file without a record is kept, and the sweep corrects a record from the history. */
export function createSubmittedFiles(database: Database): SubmittedFiles {
  async function where(column: 'submission_key' | 'blob_key', value: string): Promise<SubmittedFile[]> {
    const query = database.selectFrom('submitted_files').selectAll().where(column, '=', value);
    return (await query.orderBy('workflow_id').orderBy('position').execute()).map(fileOf);
  }

  return {
    async record(files, replacing) {
      for (const chunk of chunksOf(files)) {
        await database
          .insertInto('submitted_files')
          .values(chunk.map(rowOf))
          .onConflict((conflict) =>
            replacing.length === 0
              ? conflict.doNothing()
              : conflict
                  .columns(['submission_key', 'position', 'blob_key'])
                  .doUpdateSet(({ ref }) => ({
                    state: ref('excluded.state'),
                    recorded_at: ref('excluded.recorded_at'),
                  }))
                  .where('submitted_files.state', 'in', replacing),
          )
          .modifyEnd(UNSYNCED)
          .execute();
      }
    },
    async markFiled(submissionKey, position) {
      await database
        .updateTable('submitted_files')
        .set({ state: 'filed' })
        .where((row) => row.and({ submission_key: submissionKey, position }))
        .modifyEnd(UNSYNCED)
        .execute();
    },
    ofSubmission: (submissionKey) => where('submission_key', submissionKey),
    ofBlob: (key) => where('blob_key', key),
    async blobKeys(namespace) {
      const query = database.selectFrom('submitted_files').select('blob_key').where('namespace', '=', namespace);
      return (await query.distinct().orderBy('blob_key').execute()).map((row) => row.blob_key);
    },
    async forget(files) {
      for (const { submission_key, position, blob_key, recorded_at } of files.map(rowOf)) {
        await database
          .deleteFrom('submitted_files')
          .where((row) => row.and({ submission_key, position, blob_key, recorded_at }))
          .modifyEnd(UNSYNCED)
          .execute();
      }
    },
  };
}

function rowOf({ submissionKey, position, key, history, state, details, recordedAt }: SubmittedFile): Row {
  return {
    submission_key: submissionKey,
    position,
    blob_key: key,
    namespace: history.namespace,
    workflow_id: history.workflowId,
    state,
    // As JSON, because PostgreSQL's text holds no NUL and a file's name may.
    details: JSON.stringify(details),
    recorded_at: recordedAt,
  };
}

function fileOf(row: Row): SubmittedFile {
  return {
    submissionKey: row.submission_key,
    position: row.position,
    key: row.blob_key,
    history: { namespace: row.namespace, workflowId: row.workflow_id },
    state: row.state,
    details: JSON.parse(row.details),
    recordedAt: row.recorded_at,
  };
}
