import type { DraftAttribute, DraftFile, DraftMap } from '../contract/plan';
import type { Finding } from '../contract/report';
import type { Mode } from '../contract/submission';
import type { Geocode } from '../expressions/types';
import type { MaskLine } from './mask-line';

export interface PlanningContext {
  id: string;
  /** The time of the submission, so that planning it again renders the same names. */
  now: Date;
  locale: string;
  timeZone: string;
  maxAttachmentSize: number;
  sharedStore: Record<string, unknown>;
  deploy: { replicaNumber: number; lastReplicaNumber: number };
  /** In UPDATE and DELETE: the object as it was first read. Absent in a preview without ELO. */
  origin?: { name: string; attributes: Record<string, string[]> };
  geocode?: Geocode;
}

/** What a submission would write, as far as that can be known without asking ELO. */
export interface Draft {
  mode: Mode;
  /** The parent's path. Absent: the Chaosablage in CREATE, no move in UPDATE. */
  path?: string[];
  name?: string;
  sourcePath?: string[];
  attributes: DraftAttribute[];
  maps: DraftMap[];
  files: DraftFile[];
  workflow?: { template: string; name: string };
  warnings: Finding[];
}

/** What planning needs to know of a mask. */
export interface MaskShape {
  name: string;
  lines: MaskLine[];
}

/** The lengths that an ELO installation allows. */
export interface EloLimits {
  name: number;
  attribute: number;
  mapKey: number;
  mapValue: number;
  mapBlobBytes: number;
}

/** An attribute under the mask's own spelling of its key, in the form that its line needs. */
export interface Attribute {
  key: string;
  values: string[];
}
