export {
  attributesOf,
  changeMask,
  droppedByMaskChange,
  hasAttributes,
  withAttributes,
  writeAttributes,
} from './obj-keys';
