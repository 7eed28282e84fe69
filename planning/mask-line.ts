export interface MaskLine {
  id: number;
  key: string;
  kind: 'text' | 'date' | 'number' | 'integer';
  /** The longest value that this line takes. */
  maxLength: number;
}
