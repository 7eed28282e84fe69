import type { ConfigFiles } from '../files';
import type { Connection, Source } from '../types';
import type { GeocodingService } from './compiler';
import type { Reader, Setting } from './reader';
import { closest } from './spelling';

/** Items of one kind by id. It remembers skipped and invalid ids too, so that references to them add no error. */
export class Catalog<Item> {
  readonly items = new Map<string, Item>();
  private readonly declared = new Map<string, { id: Setting; skipped: boolean }>();

  /** `configPath` is the key that lists them, such as `forms.form`. */
  constructor(
    private readonly kind: string,
    private readonly configPath: string,
  ) {}

  add(id: Setting | undefined, item: Item | undefined, reader: Reader): void {
    if (!id) return;
    const first = this.declared.get(id.value);
    if (first && !first.skipped) {
      reader.error(id, `The ${this.kind} on line ${first.id.line} has the same ${id.key}. Rename one of them.`);
      return;
    }
    this.declared.set(id.value, { id, skipped: false });
    if (item) this.items.set(id.value, item);
  }

  skip(id: Setting | undefined): void {
    if (id && !this.declared.has(id.value)) this.declared.set(id.value, { id, skipped: true });
  }

  has(reference: Setting): boolean {
    return this.declared.has(reference.value);
  }

  isSkipped(reference: Setting | undefined): boolean {
    return reference !== undefined && this.declared.get(reference.value)?.skipped === true;
  }

  /** How a message names the id that the reference was probably meant to be. */
  suggest(reference: Setting): string | undefined {
    const meant = closest(reference.value, [...this.declared.keys()]);
    return meant && this.declared.get(meant)?.id.shown;
  }

  /** Reports an error if the reference names no declared id. */
  require(reference: Setting | undefined, reader: Reader): void {
    if (!reference || this.has(reference)) return;
    const meant = this.suggest(reference);
    const others = [...this.declared.values()].filter(({ skipped }) => !skipped).map(({ id }) => id.shown);
    const choice = others.length > 0 ? `, or use ${others.slice(0, 10).join(' or ')}` : '';
    const remedy = meant ? `Did you mean ${meant}?` : `Add it under ${this.configPath}${choice}.`;
    reader.error(reference, `There is no ${this.kind} ${reference.shown}. ${remedy}`);
  }
}

/** What forms, sources and sections may refer to. */
export interface Declarations {
  files: ConfigFiles;
  geocoding: GeocodingService;
  customFields: string[];
  locale: string;
  /** Absent: the host's. */
  timeZone?: Setting;
  connections: Catalog<Connection>;
  sources: Catalog<Source>;
}

export function requireEloConnection(
  reference: Setting | undefined,
  { connections }: Declarations,
  reader: Reader,
): void {
  connections.require(reference, reader);
  if (reference && connections.isSkipped(reference)) {
    reader.error(reference, `The connection ${reference.shown} is not of type ELO. Name one that is.`);
  }
}
