import { setTimeout as sleep } from 'node:timers/promises';
import { PASSWORD, PERSON } from './forms';
import { isMapKey, type Values } from './model';

interface Sord {
  objKeys: { name: string; data: string[] }[];
}

const MEMBERS = { name: { bset: '32' }, objKeys: { bset: String(2n ** 53n) } };

/** Changes a folder as someone in an ELO client would: through ELO's protocol, under an account of their own. */
export async function editByHand(url: string, id: number, values: Values, signal: AbortSignal): Promise<void> {
  async function call<T>(method: string, parameters: object): Promise<T> {
    const headers = { authorization: `Basic ${btoa(`${PERSON}:${PASSWORD}`)}` };
    for (;;) {
      const request = fetch(`${url}/rest/IXServicePortIF/${method}`, {
        method: 'POST',
        headers,
        body: JSON.stringify(parameters),
      });
      // Only an outage fails a request, and each of these calls may be repeated.
      const text = await request.then((response) => response.text()).catch(() => undefined);
      if (text === undefined) {
        await sleep(500, undefined, { signal });
        continue;
      }
      const { result, exception } = JSON.parse(text);
      if (exception) throw new Error(`ELO refused ${PERSON}'s ${method}: ${exception}`);
      return result;
    }
  }

  for (const [field, value] of Object.entries(values)) {
    if (field === 'place') {
      await call('copySord', { objId: id, newParentId: `ARCPATH:${value}`, copySordZ: { bset: '1' } });
    } else if (field === 'name') {
      await call('checkinSord', { sord: { id, name: value }, sordZ: MEMBERS.name });
    } else if (isMapKey(field)) {
      const [domainName, key] = field.split('/');
      await call('checkinMap', { domainName, id, objId: id, data: [{ key, value }] });
    } else {
      const editInfoZ = { bset: '0', sordZ: MEMBERS.objKeys };
      const { sord } = await call<{ sord: Sord }>('checkoutSord', { objId: id, editInfoZ });
      const objKeys = sord.objKeys.map((key) => (key.name === field ? { ...key, data: [value] } : key));
      await call('checkinSord', { sord: { id, objKeys }, sordZ: MEMBERS.objKeys });
    }
  }
}
