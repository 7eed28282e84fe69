export {
  attributesOf,
  hasAttributes,
  withAttributes,
  writeAttributes,
} from './attributes';
export { type EloConnection, type Ix, openEloConnection } from './connection';
export { awaitCopyJob, type CopyJob, findCopyJobs, startCopy } from './copy-jobs';
export { ACCESS_DENIED, EloError, hasCode, LOCKED } from './errors';
export { findByIndex } from './index-search';
export { isLockedBy, lockSord, unlockIfOwn } from './locks';
export { readMap, writeMap } from './maps';
export { type Mask, maskFor, readMask, requireMaskChange } from './masks';
export { ensurePath, findByPath, formatPath, liesWithin } from './paths';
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
  readSord,
  requireAlive,
  requirePresent,
  type Sord,
  updateSord,
} from './sords';
export type { RequestObserver } from './transport';
export { findWorkflows, requireWorkflowTemplate, startWorkflow } from './workflows';
