export type LineKind =
  'text' | 'date' | 'dateTime' | 'time' | 'number' | 'integer' | 'float' | 'user' | 'relation' | 'status';

/** A line of a generation 1 mask, or of an aspect. */
export interface MaskLine {
  /** An aspect's lines have no id in ELO, so there it is the line's position. */
  id: number;
  key: string;
  kind: LineKind;
  /** The longest value that this line takes. */
  maxLength: number;
  /** ELO's number for the type of its values. Only an aspect's line has one. */
  valueType?: number;
  defaultValue?: string;

  /** The decimals that a `number` is written with. Absent: as few as it needs. */
  decimals?: number | 'asGiven';
  /** Set on a `number` that follows the server's own locale. */
  serverSeparator?: '.' | ',';
  /** The size of an `integer` or a `float`. Default: 64. */
  bits?: 32 | 64;
  /** A `date` of the type that ELO keeps only for old masks. */
  isOldDate?: boolean;
  /** The id of the keyword list that its values must come from. */
  keywordList?: string;
  /** The masks that the target of a `relation` may have. Empty: any. */
  targetMaskIds?: number[];

  takesOneValue?: boolean;
  isRequired?: boolean;
  /** ELO may replace its value with the parent folder's. */
  isInherited?: boolean;
  /** These two are about the connection's account. */
  isUnreadable?: boolean;
  isUnwritable?: boolean;
  /** ELO's number for a type that Pilcrow does not know. Such a line counts as unwritable. */
  unknownType?: number;
}

export function holdsNumbers({ kind }: MaskLine): boolean {
  return kind === 'number' || kind === 'integer' || kind === 'float';
}
