import { z } from 'zod';
import type { StoredFile } from '../archive/records';
import { optionalText, struct, text } from '../ix/params';
import type { Ix } from '../ix/state';
import type { Call } from '../traffic';
import type { Routing } from './balancer';
import type { Credentials } from './credentials';
import type { Reply } from './replies';

export const clientInfoSchema = z.object({
  ci: struct({ ticket: optionalText, language: text, country: text, timeZone: text }),
});

/** A request that has been read to its end. */
export interface ParsedRequest {
  ix: Ix;
  /** The entry in the call log, which faults and gates match against. */
  call: Call;
  query: URLSearchParams;
  body: Record<string, unknown>;
  ci: z.output<typeof clientInfoSchema>['ci'];
  credentials: Credentials;
  routing: Routing;
  files: Map<string, StoredFile>;
}

export interface Endpoint {
  name: string;
  takes: 'json' | 'bytes' | 'nothing';
  /** Checks the credentials, and returns the function that carries out the call. A fault or a gate may delay that. */
  authorize(parsed: ParsedRequest): (stopHalfway: boolean) => Reply | Promise<Reply>;
}
