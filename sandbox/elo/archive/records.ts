import { randomUUID } from 'node:crypto';
import type { CheckedMask } from '../seed';

export const CHAOSABLAGE_ID = 0;
export const ROOT_ID = 1;
export const ROOT_TYPE = 9999;
export const DOCUMENT_TYPE = 254;

export type Kind = 'folder' | 'document';

export interface StoredFile {
  /** Its name on disk. */
  file: string;
  size: number;
  md5: string;
  sha256: string;
}

export interface Version extends StoredFile {
  id: number;
  ext: string;
  contentType: string;
  version: string;
  comment: string;
  createdAt: number;
}

export interface AclItem {
  id: number;
  name: string;
  type: number;
  access: number;
}

/** Records are replaced and never changed in place, so that a transaction can be undone. */
export type Sord = Readonly<{
  id: number;
  guid: string;
  parentId: number;
  /** The folders that hold a reference to it. */
  references: number[];
  type: number;
  name: string;
  desc: string;
  maskId: number;
  /** Pairs of a field's key and its values, none of which is empty. */
  attributes: [string, string[]][];
  acl: AclItem[];
  owner: string;
  lockedBy?: string;
  deleted: boolean;
  documentDate: string;
  filedAt: number;
  changedAt: number;
  /** Oldest first. */
  versions: Version[];
}>;

export interface MapItem {
  key: string;
  value: string;
  blob?: { contentType: string; base64: string };
}

export type SordMap = Readonly<{ domain: string; id: string; objId: number; items: MapItem[]; lockedBy?: string }>;

export type Workflow = Readonly<{
  id: number;
  guid: string;
  objId: number;
  name: string;
  templateId: number;
  template: string;
  owner: string;
  startedAt: number;
  finishedAt?: number;
}>;

/** A field of a mask. */
export type Line = CheckedMask['fields'][number] & { id: number };

export type Mask = Readonly<{
  id: number;
  guid: string;
  name: string;
  kinds: Kind[];
  generation: 1 | 2;
  lines: Line[];
}>;

export const kindOf = ({ type }: { type: number }): Kind =>
  type >= DOCUMENT_TYPE && type < ROOT_TYPE ? 'document' : 'folder';

export const newGuid = (): string => `(${randomUUID().toUpperCase()})`;
export const isGuid = (text: string): boolean => /^\([0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}\)$/i.test(text);
export const sameText = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();
