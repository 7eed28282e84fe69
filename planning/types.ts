import type { Entry } from '../contract/entries';
import type { DraftAttribute, DraftFile, DraftMap } from '../contract/plan';
import type { Finding } from '../contract/report';
import type { Mode } from '../contract/submission';
import type { Geocode } from '../expressions/types';
import type { Association, AssociationLayout } from './associations';
import type { MaskLine } from './mask-line';

export interface PlanningContext {
  id: string;
  /** The time of the submission, so that planning it again renders the same names. */
  now: Date;
  locale: string;
  timeZone: string;
  maxAttachmentSize: number;
  /** The submission was accepted by 0.1.0, which read some values otherwise. Its files keep the names of then. */
  isFromFirstRelease?: boolean;
  sharedStore: Record<string, unknown>;
  deploy: { replicaNumber: number; lastReplicaNumber: number };
  /** In UPDATE and DELETE: the object as it was first read, with the fields of `entry-origin.ts`. Absent in a preview without ELO. */
  origin?: { name: string; attributes: Record<string, string[]>; associations?: AssociationLayout[] };
  geocode?: Geocode;
  /** Without it, Entry fields and EntryFields are taken as they are sent. */
  findEntry?: FindEntry;
}

/** Gives only an entry that the user may see. `namesObject`: the key is an id or GUID, whatever the source's keys are. */
export type FindEntry = (source: string, key: string, namesObject: boolean) => Promise<Entry | undefined>;

/** What a submission would write, as far as that can be known without asking ELO. */
export interface Draft {
  mode: Mode;
  /** The parent's path. Absent: the Chaosablage in CREATE, no move in UPDATE. */
  path?: string[];
  name?: string;
  sourcePath?: string[];
  attributes: DraftField[];
  maps: DraftMap[];
  files: DraftFile[];
  workflow?: { template: string; name: string };
  warnings: Finding[];
}

/** An attribute before its mask is known. */
export interface DraftField extends DraftAttribute {
  /** The values before they were split at `¶`, if any has one. An aspect takes them whole. */
  unsplit?: string[];
  /** The results that are computed from it, directly or through other results. */
  feeds?: string[];
}

/** What planning needs to know of a mask. */
export interface MaskShape {
  name: string;
  /** Those of a generation 2 mask have keys of the form `ASSOCIATION.LINE`. */
  lines: MaskLine[];
  /** Only a generation 2 mask has these. */
  associations?: Association[];
}

/** The lengths that an ELO installation allows. */
export interface EloLimits {
  name: number;
  attribute: number;
  mapKey: number;
  mapValue: number;
  mapBlobBytes: number;
}

/**
 * An attribute under the mask's own spelling of its key, in the form that its line needs. On a generation 2 mask it is
 * `ASSOCIATION.LINE` for a single row, and `ASSOCIATION` with a `rowText` for each row of a list.
 */
export interface Attribute {
  key: string;
  values: string[];
}

export interface MappedAttribute extends Attribute {
  /** Of an aspect: the form's keys that name it, which need not look like its own. */
  fields?: string[];
  isRows?: boolean;
  /** Of rows: the values that would go although the form does not name their line. */
  dropped?: Record<string, string[]>;
}
