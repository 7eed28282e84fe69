import type { z } from 'zod';

/** The sandbox was started or controlled wrongly, for example with a bad seed or a taken port. */
export class SandboxError extends Error {
  override readonly name = 'SandboxError';
}

export const CODES = {
  SERVER_ERROR: 1000,
  UNSUPPORTED_PROTOCOL_VERSION: 1001,
  INVALID_LICENSE: 1002,
  INVALID_PARAM: 2000,
  INVALID_SESSION: 2001,
  TEMP_PROBLEM_OLD: 2002,
  TEMP_PROBLEM: 2003,
  INVALID_CRYPT_KEY: 2004,
  SYNTAX_ERROR: 2007,
  PASSWORD_DENIED: 3007,
  ALREADY_EXISTS: 5005,
  LOCKED: 5022,
  NOT_FOUND: 5023,
  ACCESS_DENIED: 5024,
  NOT_EMPTY: 5066,
  SCRIPT_ERROR: 6000,
  INTERNAL: 9000,
  UNSUPPORTED_FUNCTION: 9999,
  // ELO names these without publishing their numbers. The sandbox's are made up, so a client must ask getConstants.
  TIMEOUT: 7301,
  AUTHENTICATION_FAILED: 7302,
  PROHIBITED_OPERATION: 7303,
  UNABLE_TO_TAKE_OVER_ASPECT_OBJECTS: 7304,
} as const;

/** What a refused login gets on live servers. No source gives it a name in getConstants. */
export const LOGIN_REFUSED = 3008;

/** An ELO exception, which is sent with HTTP 200. Without a code it stands for a bare Java exception. */
export class IxError extends Error {
  constructor(
    readonly code: number | undefined,
    message: string,
  ) {
    super(message);
  }
}

/** A failure that is answered with an HTTP status and no ELO exception. */
export class HttpError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export const invalid = (message: string): IxError => new IxError(CODES.INVALID_PARAM, message);
export const notFound = (what: string): IxError => new IxError(CODES.NOT_FOUND, `${what} was not found.`);
export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export function describeIssues(error: z.ZodError): string {
  const describe = ({ path, message }: z.core.$ZodIssue): string => {
    const place = path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${String(step)}`)).join('');
    return place ? `${place.replace(/^\./, '')}: ${message}` : message;
  };
  return error.issues.slice(0, 10).map(describe).join('; ');
}

export function parseOrThrow<T extends z.ZodType>(schema: T, value: unknown, what: string): z.output<T> {
  const result = schema.safeParse(value);
  if (!result.success) throw new SandboxError(`${what} is not valid: ${describeIssues(result.error)}`);
  return result.data;
}
