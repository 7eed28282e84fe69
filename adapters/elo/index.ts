export { readAccount } from './account';
export {
  attributesOf,
  hasAttributes,
  withAttributes,
  writeAttributes,
} from './attributes';
export { builtInFieldsOf } from './built-in-fields';
export { type EloConnection, forgetCachedValues, type Ix, openEloConnection } from './connection';
export { awaitCopyJob, type CopyJob, findCopyJobs, startCopy } from './copy-jobs';
export { ACCESS_DENIED, EloError, hasCode, LOCKED, NOT_FOUND, unlessMissing } from './errors';
export { findByIndex, passesFilter } from './index-search';
export { requireReadable } from './line-access';
export { isLockedBy, lockSord, unlockIfOwn } from './locks';
export { strayCharacterHints } from './login-options';
export { lookupsFor } from './lookups';
export { readMap, writeMap } from './maps';
export { changeMask, type MaskChange, planMaskChange } from './mask-change';
export { type Mask, maskFor, readMask, requireMaskChange } from './masks';
export { respell } from './obj-keys';
export { ensurePath, findByPath, formatPath, liesWithin, requireOutside } from './paths';
export type { Traffic } from './request-queue';
export { countDescendants, descendantGuids, findChildrenNamed } from './search';
export {
  CHAOSABLAGE_ID,
  deleteSord,
  findSord,
  insertDocument,
  insertFolder,
  isLocked,
  isRoot,
  kindOf,
  mayHaveChangedSince,
  moveSord,
  newSord,
  parentsOf,
  ROOT_ID,
  readSord,
  requireAlive,
  requirePresent,
  type Sord,
  type SordKind,
  updateSord,
  withObjKeys,
} from './sords';
export { isAtLeast, measureTree, type TreeSize } from './tree-size';
export { findActiveWorkflows, findOwnWorkflows, type StartedWorkflow } from './workflow-search';
export { findWorkflows, requireWorkflowTemplate, startWorkflow } from './workflows';
