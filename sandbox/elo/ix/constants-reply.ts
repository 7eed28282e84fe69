import { FULL_ACCESS, PERMISSIONS } from '../archive/access';
import { EVERYONE, GROUP_TYPE, USER_TYPE } from '../archive/accounts';
import { DEFAULT_TEXT_LENGTH } from '../archive/aspect-values';
import { ASPECT_TYPES, LINE_TYPES } from '../archive/field-types';
import { FILE_NAME_ID, FILE_NAME_KEY } from '../archive/lines';
import { BASIC_MASK_GUID, FOLDER_MASK_GUID } from '../archive/masks';
import { DOCUMENT_TYPE, ROOT_TYPE } from '../archive/records';
import { CODES } from '../errors';
import type { Limits } from '../seed';
import * as C from './constants';

const SORD_ALL = 2196631817761587199n;
const SORD_ALL_INDEX = 449304431574384639n;
const SORD_LEAN = 10134197060501503n;
const SORD_MIN = SORD_LEAN & ~C.SORD.mbObjKeys;
const ASPECT_ALL = 2251799813685247n;
const EDIT_INFO_ALL = 32767n;
const WORKFLOW_ALL = (1n << 40n) - 1n;
const EFFECTIVE_RIGHTS = 512n;

type Bits = Record<string, bigint>;

const each = <V, R>(values: Record<string, V>, entry: (name: string, value: V) => [string, R]): Record<string, R> =>
  Object.fromEntries(Object.entries(values).map(([name, value]) => entry(name, value)));

/** Single bits travel as strings, ready-made selectors as objects. */
const strings = (values: Bits, prefix = ''): object => each(values, (name, value) => [prefix + name, String(value)]);
const selectors = (values: Bits): object => each(values, (name, value) => [name, { bset: String(value) }]);
const choices = (values: Bits): object => ({ ...selectors(values), ...strings(values, 'bset') });
const editInfo = (outer: bigint, inner: bigint): object => ({ bset: String(outer), sordZ: { bset: String(inner) } });

/** The seed's name of a type in upper case, unless ELO calls it otherwise. */
const typeName = (name: string, others: Record<string, string>): string =>
  `TYPE_${others[name] ?? name.replace(/[A-Z]/g, '_$&').toUpperCase()}`;

const LINE_NAMES = { fileReference: 'AZ', thesaurus: 'THES' };
const ASPECT_LINE_NAMES = { isoDate: 'ISO_DATE_ONLY', fixedPoint: 'FIXED_POINT_NUMBER' };
const VALUE_NAMES = { ...ASPECT_LINE_NAMES, text: 'STRING', integer: 'INT' };

/** The reply to getConstants. */
export function describeConstants(limits: Limits): object {
  const { SORD } = C;
  const mapDomains = { DOMAIN_SORD: 'objekte' };
  return {
    SORD: {
      ...strings({ ...SORD, mbDocVersionMembers: SORD.mbDocVersion }),
      ...strings({ mbAllMembers: SORD_ALL, mbLeanMembers: SORD_LEAN, mbMinMembers: SORD_MIN }),
      ...selectors({ mbAll: SORD_ALL, mbAllIndex: SORD_ALL_INDEX, mbLean: SORD_LEAN, mbMin: SORD_MIN }),
      ...selectors({ mbOnlyId: SORD.mbId, mbOnlyGuid: SORD.mbGuid, mbOnlyLock: 0n, mbOnlyUnlock: 0n }),
      LBT_ARCHIVE: ROOT_TYPE,
      LBT_DOCUMENT: DOCUMENT_TYPE,
      LBT_DOCUMENT_MAX: 998,
      lnName: limits.lnName,
      lnDesc: limits.lnDesc,
    },
    EDIT_INFO: {
      ...strings({ ...C.EDIT_INFO, mbAllMembers: EDIT_INFO_ALL }),
      mbAll: editInfo(EDIT_INFO_ALL, SORD_ALL),
      mbSord: editInfo(0n, SORD_ALL),
      mbSordLean: editInfo(0n, SORD_LEAN),
      mbSordDoc: editInfo(320n, SORD_ALL),
      mbSordDocAtt: editInfo(448n, SORD_ALL),
      mbSordNotes: editInfo(C.EDIT_INFO.mbNoteMembers, SORD_ALL),
      mbSordContentStream: editInfo(0n, SORD_ALL | SORD.mbContentStream),
      mbOnlyId: editInfo(0n, SORD.mbId | SORD.mbGuid),
      mbOnlyLock: editInfo(0n, 0n),
    },
    DOC_MASK: {
      ...strings({ ...C.DOC_MASK, mbMaskLines: C.DOC_MASK.mbLines, mbAllMembers: C.DOC_MASK_ALL }),
      ...selectors({ mbAll: C.DOC_MASK_ALL, mbOnlyLock: 0n }),
      GUID_BASIC: BASIC_MASK_GUID,
      GUID_FOLDER: FOLDER_MASK_GUID,
      DATA_ORGANISATION_OBJKEYS: 0,
      DATA_ORGANISATION_TABLE: 1,
      DATA_ORGANISATION_ASPECT: 2,
    },
    DOC_MASK_LINE: {
      ...each(LINE_TYPES, (name, type) => [typeName(name, LINE_NAMES), type]),
      ID_LINK: 50,
      ID_FILENAME: FILE_NAME_ID,
      NAME_FILENAME: FILE_NAME_KEY,
      MIN_ID_RESERVED: 50,
      MAX_ID_RESERVED: 59,
      MAX_ID_DOCMASK_LINE: 199,
    },
    ASPECT: {
      ...strings({ ...C.ASPECT, mbAllMembers: ASPECT_ALL }),
      ...selectors({ mbAll: ASPECT_ALL, mbOnlyLock: 0n }),
    },
    ASPECT_LINE: {
      ...each(ASPECT_TYPES, (name, { line }) => [typeName(name, ASPECT_LINE_NAMES), line]),
      MAX_CHARS_TEXT_COLUMN_DEFAULT: DEFAULT_TEXT_LENGTH,
    },
    INDEXVALUE: each(ASPECT_TYPES, (name, { value }) => [typeName(name, VALUE_NAMES), value]),
    OBJ_KEY: { lnData: limits.lnData },
    KEYWORD: {
      ...strings(C.KEYWORD),
      ...selectors({ mbEdit: C.KEYWORD.mbRawText, mbView: C.KEYWORD.mbPreCookedText }),
    },
    CHECKOUT_USERS: {
      ...strings(C.CHECKOUT_USERS, 'bset'),
      ...selectors(each(C.CHECKOUT_USERS, (name, value) => [name, value | EFFECTIVE_RIGHTS])),
      ...selectors(each(C.CHECKOUT_USERS, (name, value) => [`${name}_RAW`, value])),
    },
    USER_INFO: { TYPE_USER: USER_TYPE, TYPE_GROUP: GROUP_TYPE, ID_ADMINISTRATOR: 0, ID_EVERYONE_GROUP: EVERYONE.id },
    ACCESS: {
      ...C.ACCESS,
      ...each(PERMISSIONS, (name, bit) => [`LUR_${name.toUpperCase()}`, bit]),
      LUR_ALL: FULL_ACCESS,
    },
    SEARCH_MODE: choices(C.SEARCH_MODE),
    LOCK: choices(C.LOCK),
    COPY_SORD: choices(C.COPY_SORD),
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
      ...strings({ ...C.WORKFLOW, mbLeanMembers: C.WORKFLOW_LEAN, mbAllMembers: WORKFLOW_ALL }),
      ...selectors({ mbLean: C.WORKFLOW_LEAN, mbAll: WORKFLOW_ALL, mbOnlyLock: 0n }),
      lnName: limits.lnWorkflowName,
    },
    WORKFLOW_TYPE: choices(C.WORKFLOW_TYPE),
    IXEXCEPTION: CODES,
  };
}
