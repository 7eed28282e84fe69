import type { IncomingHttpHeaders } from 'node:http';
import type { Ix } from '../ix/state';
import { type Reply, textReply } from './replies';

/** The answer of a reverse proxy that wants its own Basic credentials on every path but login, or undefined to go on. */
export function proxyRefusal({ oddities }: Ix, method: string, headers: IncomingHttpHeaders): Reply | undefined {
  if (oddities.proxy === '' || method === 'login') return undefined;
  const [, token = ''] = /^basic +(\S+)$/i.exec(headers.authorization ?? '') ?? [];
  if (Buffer.from(token, 'base64').toString() === oddities.proxy) return undefined;
  const page = '<html><head><title>401 Unauthorized</title></head><body><h1>401 Unauthorized</h1></body></html>';
  const reply = textReply('text/html', page, 401);
  return { ...reply, headers: { ...reply.headers, server: 'nginx', 'www-authenticate': 'Basic realm="Restricted"' } };
}
