// Selector bits as of Indexserver 21. One that is marked as made up has no published value.

export const SORD = {
  mbId: 1n,
  mbGuid: 2n,
  mbParentId: 4n,
  mbType: 8n,
  mbDetails: 16n,
  mbName: 32n,
  mbIDateIso: 1n << 7n,
  mbXDateIso: 1n << 8n,
  mbPath: 1n << 11n,
  mbMask: 1n << 13n,
  mbDoc: 1n << 14n,
  mbAtt: 1n << 16n,
  mbOwnerId: 1n << 17n,
  mbOwnerName: 1n << 17n,
  mbLockId: 1n << 18n,
  mbDeleted: 1n << 19n,
  mbDesc: 1n << 21n,
  mbChildCount: 1n << 22n,
  mbTStamp: 1n << 28n,
  mbLockIdSord: 1n << 32n,
  mbLockIdDoc: 1n << 33n,
  mbAclItems: 1n << 50n,
  mbObjKeys: 1n << 53n,
  mbAspectObjects: 1n << 53n,
  mbDocVersion: 1n << 54n,
  mbParentIds: 1n << 57n,
  mbRefPaths: 1n << 59n,
  mbContentStream: 1n << 61n,
} as const;

export const EDIT_INFO = {
  mbMaskNames: 1n,
  mbMask: 16n,
  mbDocumentMembers: 64n,
  mbAttachmentMembers: 128n,
  mbSignatureMembers: 256n,
  mbNoteMembers: 2048n,
  mbAspectInfos: 16384n,
} as const;

export const DOC_MASK = {
  mbId: 1n,
  mbName: 2n,
  mbDetails: 512n,
  mbGuid: 65536n,
  mbLines: 1n << 51n,
  // These two are made up. They lie outside the mbAll of Indexserver 10.
  mbAspectAssocs: 1n << 54n,
  mbInheritFromMasks: 1n << 55n,
} as const;
export const DOC_MASK_ALL = 72057594037927935n;

/** Made up. */
export const ASPECT = { mbAspectLines: 1n << 50n } as const;

export const WORKFLOW = { mbId: 1n, mbName: 2n, mbObjId: 4n, mbTemplateId: 32768n } as const;
export const WORKFLOW_LEAN = 268435359n;
export const WORKFLOW_TYPE = { ACTIVE: 0n, FINISHED: 1n, TEMPLATE: 2n } as const;
export const LOCK = { NO: 0n, YES: 1n, FORCE: 2n, IF_FREE: 4n, SORD: 8n, DOC: 16n } as const;
export const COPY_SORD = { MOVE: 1n, REFERENCE: 2n, COPY: 4n } as const;
export const SEARCH_MODE = { AND: 0n, OR: 1n, ONE_TERM: 2n, EXPRESSION: 3n } as const;
export const KEYWORD = { mbRawText: 2n, mbPreCookedText: 4n } as const;
export const CHECKOUT_USERS = { BY_IDS: 1n, ALL_USERS: 2n, ALL_GROUPS: 3n, ALL_USERS_AND_GROUPS: 4n } as const;

export const ACCESS = {
  FLAG_ADMIN: 1,
  FLAG_STARTWF: 256,
  FLAG_EDITACL: 2097152,
  FLAG_IGNOREACL: 4194304,
  FLAG_CHANGEMASK: 16777216,
  FLAG2_WF_CONTROLLER: 64,
} as const;

export const selects = (selector: bigint | undefined, bits: bigint): boolean => ((selector ?? 0n) & bits) === bits;
