import type { Correction } from './corrections';
import type { Viewer } from './entries';
import type { Finding, SordRef, StepName, StepReport } from './report';
import type { Attachment, BlobRef, Mode, Submission } from './submission';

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
  /** Set if the form reads `ORIGIN_` values. */
  origin?: OriginUse;
  /** The steps whose warnings the form raises to errors. */
  raised?: WriteStep[];
  /** The corrections that it was made with. */
  corrections?: Correction[];
}

/** What a plan rests on. A step that finds other values in ELO has the submission planned again. */
export interface OriginUse {
  /** The attributes that the form reads, as the plan saw them. */
  values: Record<string, string[]>;
  /** The fields of the object that are computed from them. */
  computed: string[];
  /** The computed attributes that come out as in the first plan, although their own value in ELO has changed. */
  unaffected?: string[];
  /** Nothing has been written yet, so the values are those that ELO had a moment ago. */
  isFresh: boolean;
  /** After this step the submission keeps its values, even if the step found nothing to write. */
  commitStep?: WriteStep;
  /** Set if the plan rests on the object's entry in these sources. With scope STRICT, `viewer` must see it. */
  entry?: { sources: string[]; viewer?: Viewer };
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
  /** The keys, name or place that corrections have changed, each with the number of the last one that did. */
  corrected?: { key: string; by: number }[];
  /** The blob that it needs. */
  blob?: string;
}

export interface StepInputs {
  /** The plan has the attributes only once, under `setAttributes`. The workflow adds them here. */
  createFolder: { path?: string[]; name: string; maskId: number; attributes?: DraftAttribute[] };
  copyFolder: { path: string[]; name: string; sourceId: number; sourceGuid?: string };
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

/** The first argument of every step: the submission that it works for, and what the steps before it found. */
export interface StepScope {
  history: WorkflowRef;
  key: string;
  connection: string;
  /** Which of the step's tasks this is. */
  subject?: string;
  /** When an operator last asked for a retry. */
  retriedAt?: number;
  /** Absent until the folder has been created or copied. */
  sord?: SordRef;
  /** The mask that the folder was created with a moment ago. */
  createdWithMask?: number;
  /** The task's keys that an earlier run has written. */
  written?: string[];
  /** The submission has waited for an operator, so a person may have edited the object meanwhile. */
  wasBlocked?: boolean;
  origin?: OriginUse;
  /** How many corrections the plan has. */
  corrections?: number;
  /** Those of the task's corrected keys that have yet to be written. */
  corrected?: string[];
}

export interface StepResult {
  /** When the step changed the object's name or place. */
  sord?: SordRef;
  createdWithMask?: number;
  warnings?: Finding[];
  /** The task's keys that it could not write. */
  unwritten?: string[];
  /** The values that a change of mask had no line for, or that went with replaced rows. The history is where they can still be found. */
  dropped?: Record<string, string[]>;
  outcome?: StepReport['outcome'];
}

export type StepActivities = {
  [Name in WriteStep]: (scope: StepScope, input: StepInputs[Name]) => Promise<StepResult>;
};

/** A step with its arguments. It is also the input of the `sord` workflow, so its members keep their names. */
export interface StepCall<Name extends WriteStep = WriteStep> {
  step: Name;
  summary: string;
  input: StepInputs[Name];
  scope: StepScope;
  patience: RetrySettings;
}

export type RetrySettings = Record<'retryForMs' | 'maxRetryIntervalMs' | 'settleTimeMs', number>;

/** What the workflow has to know of the configuration before it can schedule its first step. */
export interface RunSettings extends RetrySettings {
  holdForMs: number;
  parallelUploads: number;
  /** The optional search attributes are registered, so the run may set them. */
  hasCauseAttributes?: boolean;
  /** Absent for an unknown form. */
  route?: Route;
  successMessage?: string;
  errorMessage?: string;
}

export interface ValidateRequest {
  submission: Submission;
  submittedAt: string;
  /** Absent when the form was unknown as the run began. */
  route?: Route;
  retriedAt?: number;
  corrections?: Correction[];
  /** What the history knows, if the submission has been planned before. */
  progress?: { sord?: SordRef; unfinished: StepName[]; uploads?: string[] };
}

/** Travels from one attempt to the next in the heartbeat. */
export interface HeartbeatDetails {
  /** Counts towards `submissions.maxAttempts`. Failures during an outage do not. */
  unspecificFailures: number;
  /** When time runs out in the middle of an attempt, Temporal reports the heartbeat but not the failure before. */
  lastFailure?: { code: string; message: string };
  /** The cause that the submission was last told of, when that was, and how many notices it has had. */
  told?: { code?: string; at: number; count: number };
}

/** A submission keeps the mode and connection that it started with. */
export interface Route {
  mode: Mode;
  connection: string;
}

export interface DraftAttribute {
  key: string;
  /** Several for a multi-value attribute, none to clear it. Numbers have a dot, dates are `YYYY-MM-DD`. */
  values: string[];
  /** A processor, map, path or name reads it, so the mask may lack its key. Receipts hash this member's name. */
  isIngredient: boolean;
  /** The values come from numbers, so `1.234` is not ambiguous. */
  isNumeric?: boolean;
  /** Only for a generation 2 mask: the folder is new, so a list does not build on the rows that it has. */
  isNew?: boolean;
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

/** Identifies a submission's workflow, whatever its run. */
export interface WorkflowRef {
  namespace: string;
  workflowId: string;
}
