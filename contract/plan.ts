import type { Finding, SordRef, StepName, StepReport } from './report';
import type { Attachment, BlobRef, Mode } from './submission';

/** What `validate` decided. It is stored in the history, so it holds no secret and nothing large. */
export interface Plan {
  /** Stands for this submission with this content. GUIDs and receipts derive from it. */
  key: string;
  route: Route;
  /** The object to update or delete, or the folder that an earlier run has made. */
  sord?: SordRef;
  /** The steps of the form's mode, each with what it has to do. No task: the step is skipped. */
  tasks: { [Name in WriteStep]?: Task<StepInputs[Name]>[] };
  warnings: Finding[];
}

export type WriteStep = Exclude<StepName, 'validate'>;

export interface Task<Input = unknown> {
  /** Tells a step's tasks apart. */
  subject?: string;
  /** Labels the activity in the Temporal UI. */
  summary: string;
  input: Input;
  /** The attribute keys, map keys or mask that it writes. If a retry finds new ones, the task is open again. */
  keys?: string[];
  /** The blob that it needs. */
  blob?: string;
}

export interface StepInputs {
  createFolder: { path?: string[]; name: string; maskId: number };
  copyFolder: { path: string[]; name: string; sourceId: number };
  moveFolder: { path: string[] };
  renameFolder: { name: string };
  setMask: { maskId: number };
  setAttributes: { attributes: DraftAttribute[]; ignored: Finding[] };
  writeMapFields: Omit<DraftMap, 'entries'> & { entries: DraftMap['entries'] | BlobRef };
  uploadAttachment: DraftFile & { maskId: number };
  startEloWorkflow: { template: string; name: string };
  deleteSord: Record<string, never>;
  reindex: { source: string; submittedAt: string; mode: Mode };
}

/** Whom a step works for. */
export interface Scope {
  history: HistoryRef;
  key: string;
  connection: string;
  /** When an operator last asked for a retry. */
  retriedAt?: number;
  /** Absent until the folder has been created or copied. */
  sord?: SordRef;
  /** The mask that the folder was created with a moment ago. */
  createdWithMask?: number;
  /** The task's keys that an earlier run has written. */
  written?: string[];
}

export interface StepResult {
  /** When the step changed the object's name or place. */
  sord?: SordRef;
  createdWithMask?: number;
  warnings?: Finding[];
  /** The task's keys that it could not write. */
  unwritten?: string[];
  /** The values that a change of mask had no line for. The history is where they can still be found. */
  dropped?: Record<string, string[]>;
  outcome?: StepReport['outcome'];
}

export type StepActivities = { [Name in WriteStep]: (scope: Scope, input: StepInputs[Name]) => Promise<StepResult> };

/** A submission keeps the mode and connection that it started with. */
export interface Route {
  mode: Mode;
  connection: string;
}

export interface DraftAttribute {
  key: string;
  /** Several for a multi-value attribute, none to clear it. Numbers have a dot, dates are `YYYY-MM-DD`. */
  values: string[];
  /** A processor or map reads it, or it is a result that a path or name reads. The mask may well lack its key. */
  isIngredient: boolean;
  /** The values come from numbers, so `1.234` is not ambiguous. */
  isNumeric?: boolean;
}

export interface DraftMap {
  domain: string;
  type: 'string' | 'blob';
  entries: { key: string; value: string }[];
}

export interface DraftFile {
  /** Its place in the submission's `attachments`, from which its GUID derives. */
  position: number;
  attachment: Attachment;
  /** The cleaned file name with its extension, unique within the submission. */
  fileName: string;
  /** The document's name in ELO. */
  name: string;
  /** Without the dot; may be empty. */
  extension: string;
  contentType: string;
}

/** A submission's history in Temporal. */
export interface HistoryRef {
  namespace: string;
  workflowId: string;
}
