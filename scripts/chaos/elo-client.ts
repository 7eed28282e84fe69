// Changes a folder as an ELO client would: through ELO's protocol, under a person's account, and under ELO's lock.
import { setTimeout as sleep } from 'node:timers/promises';
import { HEAD, PASSWORD, PERSON } from './archive';
import { ATTRIBUTES_BIT } from './calls';
import { isAttribute, isMapKey, type Values } from './model';
import {
  attributesOf,
  INTEGER_TYPE,
  type IndexValue,
  mapValues,
  type Row,
  type Sord,
  textOf,
  type Value,
} from './values';

/** The new values by field. It is given the attributes that the folder has under the lock. */
export type Change = (attributes: Values) => Record<string, Value>;

export interface Edit {
  folderId: number;
  change: Change;
  /** How long the person keeps the lock before saving. */
  thinkMs?: number;
  /** Called each time that ELO has granted or refused the lock. */
  onLock?(isGranted: boolean): void;
}

const TRY_AGAIN_MS = 250;
const NAME_BIT = 32n;
const LOCK = { bset: '1' };
const MOVE = { bset: '1' };
const TEXT_TYPE = 3;
const TYPES: Record<string, number> = { COUNT: INTEGER_TYPE, QTY: INTEGER_TYPE, DUE: 4, AMOUNT: 10 };

class TryAgain extends Error {}

/** Waits for another user's lock and for the end of an outage. */
export async function editInElo(url: string, edit: Edit, signal: AbortSignal): Promise<void> {
  for (;;) {
    try {
      return await editOnce(url, edit);
    } catch (error) {
      // The lock may be gone after a lost reply, so the whole edit starts over.
      if (!(error instanceof TryAgain)) throw error;
      await sleep(TRY_AGAIN_MS, undefined, { signal });
    }
  }
}

async function editOnce(url: string, { folderId: id, change, thinkMs = 0, onLock }: Edit): Promise<void> {
  async function call<T>(method: string, parameters: object): Promise<T> {
    const headers = { authorization: `Basic ${btoa(`${PERSON}:${PASSWORD}`)}` };
    const request = { method: 'POST', headers, body: JSON.stringify(parameters) };
    const text = await fetch(`${url}/rest/IXServicePortIF/${method}`, request)
      .then((response) => response.text())
      .catch(() => Promise.reject(new TryAgain()));
    const { result, exception } = JSON.parse(text);
    if (!exception) return result;
    if (!/IX:5022\]/.test(exception)) throw new Error(`ELO refused ${PERSON}'s ${method}: ${exception}`);
    onLock?.(false);
    throw new TryAgain();
  }

  const editInfoZ = { bset: '0', sordZ: { bset: String(ATTRIBUTES_BIT) } };
  const { sord } = await call<{ sord: Sord }>('checkoutSord', { objId: id, editInfoZ, lockZ: LOCK });
  onLock?.(true);
  await sleep(thinkMs);
  const changes = change(attributesOf(sord));
  for (const [field, value] of Object.entries(changes)) {
    const [domainName, key] = field.split('/');
    if (isMapKey(field)) await call('checkinMap', { domainName, id, objId: id, data: [{ key, value }] });
    if (isAttribute(field)) setAttribute(sord, field, value);
    if (field === 'place') await call('copySord', { objId: id, newParentId: `ARCPATH:${value}`, copySordZ: MOVE });
  }
  const sordZ = { bset: String(ATTRIBUTES_BIT | (changes.name ? NAME_BIT : 0n)) };
  await call('checkinSord', { sord: { ...sord, id, name: changes.name }, sordZ, unlockZ: LOCK });
}

/** Does nothing if the mask lacks the line, as that of a copy does at first. */
function setAttribute({ objKeys = [], aspects = {} }: Sord, field: string, value: Value): void {
  const line = objKeys.find(({ name }) => name === field);
  const head = aspects[HEAD]?.[0];
  if (line) line.data = [value].flat().map((item) => textOf(field, item as string));
  else if (head && !Array.isArray(value)) head[field] = indexValue(value, field);
  else if (head) aspects[field] = (value as Row[]).map((row) => mapValues(row, indexValue));
}

function indexValue(value: string | number, line: string): IndexValue {
  const type = TYPES[line] ?? TEXT_TYPE;
  return type === INTEGER_TYPE ? { type, intValue: Number(value) } : { type, stringValue: textOf(line, value) };
}
