/** Field values by name. Users choose the names, so read only own properties. */
export type Fields = Readonly<Record<string, unknown>>;

/** What variable insertion and the `$(...)` and `@(...)` of a formula can read. */
export interface Scopes {
  payload?: unknown;
  meta?: unknown;
  sharedStore?: unknown;
  deploy?: unknown;
}

export interface Coordinates {
  latitude: number;
  longitude: number;
}

/** Resolves to `undefined` for an unknown address, and rejects when the service fails. */
export type Geocode = (address: string) => Promise<Coordinates | undefined>;

export interface RenderOptions {
  /** A BCP 47 tag or Java's spelling (`de_AT`). Default: `en`. */
  locale?: string;
  /** Default: the host's. */
  timeZone?: string;
  /** Default: the present moment. */
  now?: Date | string | number;
  geocode?: Geocode;
  onWarning?: (warning: { code: string; message: string }) => void;
  /** Called with the text of each `{{...}}` before it is output, but not for literal text. It may throw. */
  onValue?: (text: string, expression: string) => void;
  /** Called with each result of `numberFormat`, and the same with a decimal point and no grouping. */
  onNumber?: (formatted: string, plain: string) => void;
}

export interface Reads {
  /** Every top-level field that the expression may read, also from inside a block or through `payload`. */
  readonly reads: ReadonlySet<string>;
  /** The same, but as `A.B` where it goes on to a fixed member of the field. */
  readonly paths: ReadonlySet<string>;
}

export interface Template extends Reads {
  readonly source: string;
  /** The part of `reads` that can only mean a top-level field: not a name inside `#each` or `#with`. */
  readonly needs: ReadonlySet<string>;
  readonly usesGeocoder: boolean;
  render(fields: Fields, options?: RenderOptions): Promise<string>;
  /** Like `render`, but a template that is one `{{...}}` with a list as its value gives that list. */
  evaluate(fields: Fields, options?: RenderOptions): Promise<string | unknown[]>;
}

export interface Formula extends Reads {
  readonly source: string;
  evaluate(fields: Fields, scopes?: Scopes): unknown;
}

export interface Insertion extends Reads {
  readonly source: string;
  evaluate(scopes: Scopes): unknown;
}

export type FieldProcessor = { field: string; type?: 'string' | 'number' | 'boolean' } & (
  | { value: Template }
  | { formula: Formula }
  | { insert: Insertion }
);
