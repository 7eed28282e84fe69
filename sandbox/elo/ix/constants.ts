import { BASIC_MASK_GUID, FILE_NAME_KEY, FOLDER_MASK_GUID } from '../archive/catalog';
import { DOCUMENT_TYPE, ROOT_TYPE } from '../archive/records';
import { LINE_TYPES } from '../archive/values';
import { CODES } from '../errors';
import type { Limits } from '../seed';

// Selector bits as of Indexserver 21.

export const SORD = {
  mbId: 1n,
  mbGuid: 2n,
  mbParentId: 4n,
  mbType: 8n,
  mbDetails: 16n,
  mbName: 32n,
  mbXDateIso: 256n,
  mbMask: 8192n,
  mbDeleted: 524288n,
  mbDesc: 2097152n,
  mbAclItems: 1n << 50n,
  mbObjKeys: 1n << 53n,
  mbDocVersion: 1n << 54n,
  mbParentIds: 1n << 57n,
  mbRefPaths: 1n << 59n,
  mbContentStream: 1n << 61n,
  // ELO's values for these are not published. They lie inside mbLean, as ELO's do.
  mbIDateIso: 1n << 7n,
  mbOwnerId: 1n << 11n,
  mbLockId: 1n << 12n,
  mbChildCount: 1n << 18n,
  mbTStamp: 1n << 22n,
  mbOwnerName: 1n << 23n,
} as const;

const SORD_ALL = 2196631817761587199n;
const SORD_ALL_INDEX = 449304431574384639n;
const SORD_LEAN = 10134197060501503n;

export const EDIT_INFO = {
  mbMaskNames: 1n,
  mbMask: 16n,
  mbDocumentMembers: 64n,
  mbAttachmentMembers: 128n,
  mbSignatureMembers: 256n,
} as const;

export const DOC_MASK = { mbId: 1n, mbName: 2n, mbDetails: 512n, mbGuid: 65536n, mbLines: 1n << 51n } as const;
export const WORKFLOW = { mbId: 1n, mbName: 2n, mbObjId: 4n, mbTemplateId: 32768n } as const;
export const WORKFLOW_LEAN = 268435359n;
export const WORKFLOW_TYPE = { ACTIVE: 0n, FINISHED: 1n, TEMPLATE: 2n } as const;
export const LOCK = { NO: 0n, YES: 1n, FORCE: 2n, IF_FREE: 4n, SORD: 8n, DOC: 16n } as const;
export const COPY_SORD = { MOVE: 1n, REFERENCE: 2n, COPY: 4n } as const;

const DOC_MASK_ALL = 4503599627370495n;
const EDIT_INFO_ALL = 16383n;
const WORKFLOW_ALL = (1n << 40n) - 1n;

export const selects = (selector: bigint | undefined, bits: bigint): boolean => ((selector ?? 0n) & bits) === bits;

type Bits = Record<string, bigint>;

const each = <V>(values: Record<string, V>, entry: (name: string, value: V) => [string, unknown]): object =>
  Object.fromEntries(Object.entries(values).map(([name, value]) => entry(name, value)));

/** Single bits travel as strings, ready-made selectors as objects. */
const strings = (values: Bits, prefix = ''): object => each(values, (name, value) => [prefix + name, String(value)]);
const selectors = (values: Bits): object => each(values, (name, value) => [name, { bset: String(value) }]);
const choices = (values: Bits): object => ({ ...selectors(values), ...strings(values, 'bset') });
const editInfo = (outer: bigint, inner: bigint): object => ({ bset: String(outer), sordZ: { bset: String(inner) } });

/** The reply to getConstants. */
export function describeConstants(limits: Limits): object {
  const mapDomains = { DOMAIN_SORD: 'objekte' };
  return {
    SORD: {
      ...strings({ ...SORD, mbAllMembers: SORD_ALL, mbLeanMembers: SORD_LEAN, mbDocVersionMembers: SORD.mbDocVersion }),
      ...selectors({
        mbAll: SORD_ALL,
        mbAllIndex: SORD_ALL_INDEX,
        mbLean: SORD_LEAN,
        mbOnlyId: SORD.mbId,
        mbOnlyGuid: SORD.mbGuid,
        mbOnlyLock: 0n,
        mbOnlyUnlock: 0n,
      }),
      LBT_ARCHIVE: ROOT_TYPE,
      LBT_DOCUMENT: DOCUMENT_TYPE,
      LBT_DOCUMENT_MAX: 998,
      lnName: limits.lnName,
      lnDesc: limits.lnDesc,
    },
    EDIT_INFO: {
      ...strings({ ...EDIT_INFO, mbAllMembers: EDIT_INFO_ALL }),
      mbAll: editInfo(EDIT_INFO_ALL, SORD_ALL),
      mbSord: editInfo(0n, SORD_ALL),
      mbSordLean: editInfo(0n, SORD_LEAN),
      mbSordDoc: editInfo(320n, SORD_ALL),
      mbSordContentStream: editInfo(0n, SORD_ALL | SORD.mbContentStream),
      mbOnlyId: editInfo(0n, SORD.mbId | SORD.mbGuid),
      mbOnlyLock: editInfo(0n, 0n),
    },
    DOC_MASK: {
      ...strings({ ...DOC_MASK, mbMaskLines: DOC_MASK.mbLines, mbAllMembers: DOC_MASK_ALL }),
      ...selectors({ mbAll: DOC_MASK_ALL, mbOnlyLock: 0n }),
      GUID_BASIC: BASIC_MASK_GUID,
      GUID_FOLDER: FOLDER_MASK_GUID,
      DATA_ORGANISATION_OBJKEYS: 0,
      DATA_ORGANISATION_TABLE: 1,
      DATA_ORGANISATION_ASPECT: 2,
    },
    DOC_MASK_LINE: {
      ...each(LINE_TYPES, (name, type) => [`TYPE_${name.replace(/[A-Z]/g, '_$&').toUpperCase()}`, type]),
      ID_FILENAME: 51,
      NAME_FILENAME: FILE_NAME_KEY,
      MIN_ID_RESERVED: 50,
      MAX_ID_RESERVED: 59,
      MAX_ID_DOCMASK_LINE: 199,
    },
    OBJ_KEY: { lnData: limits.lnData },
    LOCK: choices(LOCK),
    COPY_SORD: choices(COPY_SORD),
    MAP_DATA: { lnId: 255, lnKey: limits.lnKey, lnValue: limits.lnValue, lnBlob: limits.lnBlob },
    MAP_DOMAIN: mapDomains,
    MAP_CONFIG: mapDomains,
    FILE_DATA: { MAX_BLOB_LENGTH: String(limits.lnBlob) },
    PROCESS_INFO: {
      ERRORMODE_ALL: 0,
      ERRORMODE_SKIP_SUBTREE: 1,
      ERRORMODE_SKIP_PROCINFO: 2,
      ERRORMODE_CRITICAL_ONLY: 3,
    },
    WORKFLOW: {
      ...strings({ ...WORKFLOW, mbLeanMembers: WORKFLOW_LEAN, mbAllMembers: WORKFLOW_ALL }),
      ...selectors({ mbLean: WORKFLOW_LEAN, mbAll: WORKFLOW_ALL, mbOnlyLock: 0n }),
      lnName: limits.lnWorkflowName,
    },
    WORKFLOW_TYPE: choices(WORKFLOW_TYPE),
    IXEXCEPTION: CODES,
  };
}
