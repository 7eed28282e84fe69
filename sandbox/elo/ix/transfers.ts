import { createHmac, randomBytes } from 'node:crypto';
import type { Files } from '../archive/files';
import type { StoredFile } from '../archive/records';
import { HttpError } from '../errors';
import { ExpiringMap } from './expiring-map';

const URL_LIFETIME_MS = 600_000;
const STREAM_LIFETIME_MS = 60_000;

export type Download = { contentType: string } & ({ stored: StoredFile } | { base64: string });

/** A stream id is above 2^53, so that a client which turns the id into a number loses it. */
const newStreamId = (): string => ((randomBytes(8).readBigUInt64BE() >> 2n) | (1n << 62n) | 1n).toString();

/** Temporary uploads, one-time download streams and signed document URLs. */
export class Transfers {
  private readonly uploads: ExpiringMap<StoredFile>;
  private readonly streams = new ExpiringMap<Download>(STREAM_LIFETIME_MS);

  constructor(
    files: Files,
    private readonly secret: Buffer,
  ) {
    this.uploads = new ExpiringMap(STREAM_LIFETIME_MS, (file) => files.remove(file));
  }

  storeUpload(file: StoredFile): string {
    const id = newStreamId();
    this.uploads.set(id, file);
    return id;
  }

  takeUpload(id: string): StoredFile | undefined {
    return this.uploads.take(id);
  }

  /** Returns a URL relative to /rest/. */
  offerStream(download: Download): string {
    const id = newStreamId();
    this.streams.set(id, download);
    return `getstream?serverid=0&messageid=0&streamid=${id}`;
  }

  takeStream(id: string): Download | undefined {
    return this.streams.take(id);
  }

  /** The URL is signed instead of stored, since one search may return thousands of them. */
  documentUrl(base: string, command: 'readdoc' | 'writedoc', id = ''): string {
    const query = `cmd=${command}&id=${id}&until=${Date.now() + URL_LIFETIME_MS}`;
    return `${base}/ix?${query}&ticket=${this.sign(query)}`;
  }

  checkDocumentUrl(query: URLSearchParams): void {
    const signed = ['cmd', 'id', 'until'].map((name) => `${name}=${query.get(name)}`).join('&');
    if (query.get('ticket') === this.sign(signed) && Number(query.get('until')) > Date.now()) return;
    throw new HttpError(403, 'The ticket of this URL is wrong or has expired.');
  }

  private sign(query: string): string {
    return createHmac('sha256', this.secret).update(query).digest('hex').slice(0, 32).toUpperCase();
  }
}
