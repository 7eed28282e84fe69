import { z } from 'zod';

/** ELO's `7` and `"7"` are interchangeable. */
const integer = z.union([z.int(), z.string().regex(/^-?\d+$/)]);
const id = integer.refine((value) => Number(value) > 0);
const text = z.string().min(1);
const none = z.undefined();

const objKeys = z.array(z.object({ id: integer, data: z.array(z.string()).optional() })).optional();
const sord = z.object({ id: integer, guid: text, objKeys });
const editInfo = z.object({ sord });
const job = z.object({ jobGuid: text, jobRunning: z.boolean().optional() });
const mapValue = z.object({ key: z.string(), value: z.string().optional() });
const map = z.object({
  domainName: text,
  items: z.array(mapValue).optional(),
  mapItems: z.record(z.string(), mapValue).optional(),
});
const page = z.object({
  moreResults: z.boolean(),
  searchId: z.string().optional(),
  ids: z.array(z.string()).optional(),
  sords: z.array(sord).optional(),
  workflows: z.array(z.object({ id: integer })).optional(),
});

/** The `result` of each method, as far as Pilcrow relies on it. ELO sends many more members. */
export const RESULTS: Record<string, z.ZodType> = {
  alive: none,
  login: z.object({ clientInfo: z.object({ ticket: text }) }),
  logout: none,
  getConstants: z.object({ SORD: z.object({}) }),
  checkoutDocMask: z.object({ id: integer, name: z.string(), lines: z.array(z.object({ id: integer })).optional() }),
  checkoutAspect: z.object({ id: integer, lines: z.record(z.string(), z.object({})).optional() }),
  checkoutKeywordList: z.object({ id: z.string() }),
  getUserNames: z.array(z.object({ id: integer, name: z.string() })),
  // Some servers are reported to leave `sord` out here. `checkoutDoc` is asked then.
  checkoutSord: editInfo.partial(),
  checkoutDoc: editInfo,
  createSord: editInfo,
  createDoc: editInfo,
  changeSordMask: editInfo,
  checkinSord: id,
  checkinSordPath: z.array(id).min(1),
  checkinDocEnd: z.object({ objId: id }),
  // The id has 64 bits, which a JSON number would not survive.
  upload: z.object({ streamId: text }),
  copySord: id,
  deleteSord: z.boolean(),
  checkinMap: none,
  checkoutMap: map,
  findFirstSords: page,
  findNextSords: page,
  findFirstWorkflows: page,
  findNextWorkflows: page,
  findClose: none,
  startWorkFlow: id,
  terminateWorkFlow: integer,
  // ELO may have nothing to say of a job that has ended. The copy itself is checked then.
  processTrees: job.optional(),
  queryJobState: job.optional(),
  collectJobStates: z.array(job).optional(),
};

/** `mismatch` says why the reply cannot be ELO's. It quotes no value, since a gateway may echo the request. */
export type Reply = { result: unknown } | { exception: unknown } | { mismatch: string };

/** Tells ELO's reply from that of a gateway, a firewall or a login page, which may answer HTTP 200 as well. */
export function readReply(method: string, bytes: Buffer): Reply {
  const body = parseJson(bytes);
  if (typeof body !== 'object' || body === null || Array.isArray(body)) return { mismatch: 'it is no JSON object' };
  const { result, exception, ...others } = body as Record<string, unknown>;
  const [other] = Object.keys(others);
  if (other !== undefined) return { mismatch: `it has the member "${other.replace(/[^\w.-]/g, '?').slice(0, 40)}"` };

  if (exception !== undefined && exception !== null && exception !== '') {
    const isElos = typeof exception === 'string' || /\[E(LO)?IX:\d+\]/.test(JSON.stringify(exception));
    return isElos ? { exception } : { mismatch: 'its exception is no text' };
  }
  const value = result ?? undefined;
  const issue = RESULTS[method]?.safeParse(value).error?.issues[0];
  if (!issue) return { result: value };
  if (value === undefined) return { mismatch: 'it has no result' };
  return { mismatch: `its ${['result', ...issue.path.slice(0, 1)].join('.')} has the wrong shape` };
}

/** A blob may hold anything, so only its type can tell it from a gateway's page. */
export function isPageInPlaceOf(blobType: string | undefined, replyType: unknown): boolean {
  const page = /^(text\/html|application\/(problem\+)?json)\b/i;
  return blobType !== undefined && !page.test(blobType) && page.test(String(replyType));
}

function parseJson(bytes: Buffer): unknown {
  try {
    return JSON.parse(bytes.toString('utf8'));
  } catch {
    return undefined;
  }
}
