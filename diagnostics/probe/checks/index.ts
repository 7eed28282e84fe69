import type { Check } from '../check';
import { copy, copyMaps } from './copies';
import { download, upload } from './files';
import { documentGuid, folderGuid, repeatedDocumentGuid, repeatedFolderGuid } from './guids';
import { mapLimit, nameLimit, valueLimit } from './limits';
import { aspectRows, dates, maskCreate, numbers, otherLines } from './lines';
import { lock, lockAgain, lockName, narrowCheckIn, unlockAlone, unlockByCheckIn } from './locks';
import { blobs, maps } from './maps';
import { deletion, maskChange, move, paths, timestamp } from './objects';
import { nameSearch, pagedSearch } from './searches';
import { decimalSeparator, indexSearch } from './values';
import { workflow } from './workflows';

export { constants, createFolder, login } from './start';

/** The checks that run in the scratch folder, in their order. None relies on what an earlier one has left. */
export const CHECKS: readonly Check[] = [
  folderGuid,
  documentGuid,
  repeatedFolderGuid,
  repeatedDocumentGuid,
  paths,
  nameSearch,
  pagedSearch,
  upload,
  download,
  maps,
  blobs,
  copy,
  copyMaps,
  lock,
  lockName,
  lockAgain,
  unlockByCheckIn,
  unlockAlone,
  narrowCheckIn,
  nameLimit,
  valueLimit,
  mapLimit,
  timestamp,
  maskChange,
  move,
  deletion,
  maskCreate,
  numbers,
  dates,
  otherLines,
  aspectRows,
  decimalSeparator,
  indexSearch,
  workflow,
];
