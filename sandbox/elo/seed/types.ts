import type { AspectType, Cardinality, LineType } from '../archive/field-types';
import type { Oddities } from '../oddities';
import type { Scalar } from './scalars';

// A seed as a test writes it. docs/sandbox.md explains each key.

/** Letters by the name of a user or group, or for `everyone`. */
type Access = Record<string, string>;

export interface Seed {
  /** If no user has the key `administrator`, the first one is the administrator. */
  users: SeedUser[];
  groups?: { name: string; members?: string[] }[];
  masks?: SeedMask[];
  /** By the list's id, which for a generation 1 line is the line's key. */
  keywordLists?: Record<string, SeedKeyword[]>;
  workflows?: SeedWorkflow[];
  objects?: SeedObject[];
  limits?: Partial<Record<`ln${'Name' | 'Desc' | 'Data' | 'Key' | 'Value' | 'Blob' | 'WorkflowName'}`, number>>;
  refuseMask0ForFolders?: boolean;
  oddities?: Partial<Oddities>;
}

export interface SeedUser {
  name: string;
  password: string;
  id?: number;
  guid?: string;
  administrator?: boolean;
  rights?: Partial<Record<'workflowController' | 'startWorkflow' | 'editPermissions' | 'changeMask', boolean>>;
  lockAfterFailedLogins?: number;
}

export type SeedKeyword =
  string | { text: string; label?: string; enabled?: boolean; add?: boolean; children?: SeedKeyword[] };

export type SeedWorkflow =
  string | { name: string; renameTo?: string; finishesAtOnce?: boolean; hidden?: boolean; participants?: string[] };

export interface SeedMask {
  name: string;
  displayName?: string;
  /** Both kinds by default. */
  for?: ('folder' | 'document')[];
  generation?: 1 | 2;
  table?: boolean;
  fields?: (string | SeedLine)[];
  aspects?: SeedAssociation[];
  extends?: string;
  objectAccess?: Access;
  /** Such as ¶Contracts¶{PARTNER}. */
  filingRule?: string;
  onCreate?: { require?: string[]; set?: Record<string, Scalar> };
  encryptionSet?: number;
  pathId?: number;
}

interface SeedField {
  key: string;
  max?: number;
  default?: Scalar;
  access?: Access;
  allowedMasks?: string[];
  serverScriptName?: string;
}

type LineFlag = 'required' | 'onlyBuzzwords' | 'readOnly' | 'hidden' | 'valueArray' | 'inherit' | 'inheritFromParent';

export interface SeedLine extends SeedField, Partial<Record<LineFlag, boolean>> {
  type?: LineType;
  id?: number;
  min?: number;
  validateExpression?: string;
}

export interface SeedAssociation {
  name: string;
  displayName?: string;
  /** The aspect's own name, by which a second association can share it. */
  aspect?: string;
  cardinality?: Cardinality;
  access?: Access;
  fields?: (string | (SeedField & { type?: AspectType; keywordList?: string }))[];
}

export interface SeedObject {
  /** Such as ¶A¶B. Missing parents are created. */
  path: string;
  mask?: string;
  desc?: string;
  attributes?: Record<string, Scalar | Scalar[]>;
  /** Rows by association. */
  aspects?: Record<string, Record<string, Scalar> | Record<string, Scalar>[]>;
  /** By domain, then key. */
  maps?: Record<string, Record<string, Scalar | { blob: string }>>;
  /** Makes the object a document. */
  file?: { name: string; text: string };
  attachment?: { name: string; text: string };
  notes?: string[];
  /** The paths of the folders that hold a reference to it. */
  references?: string[];
  owner?: string;
  lockedBy?: string;
  lock?: 'both' | 'sord' | 'document';
  deleted?: boolean;
  /** Letters of RWDELP. */
  access?: Access;
}
