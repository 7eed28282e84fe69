import type { IncomingHttpHeaders } from 'node:http';
import type { IxNode } from '../ix/nodes';
import { BASE_PATH, type Ix } from '../ix/state';
import type { Reply } from './replies';

export interface Routing {
  node: IxNode;
  /** The JSESSIONID cookie without its route suffix. */
  cookie: string | undefined;
  /** Whether the cookie has chosen the node. */
  isPinned: boolean;
}

/** A call goes to the node that its cookie names, and without one to the next in turn. */
export function routeCall({ nodes, oddities }: Ix, headers: IncomingHttpHeaders): Routing {
  const [, cookie, route] = /(?:^|;\s*)JSESSIONID=([^;.]+)(?:\.([^;]+))?/.exec(headers.cookie ?? '') ?? [];
  if (oddities.balancer === 'off') return { node: nodes.first, cookie, isPinned: false };
  const pinned = oddities.balancer === 'round-robin' ? undefined : nodes.withRoute(route);
  return { node: pinned ?? nodes.next(), cookie, isPinned: pinned !== undefined };
}

/** Sets the JSESSIONID cookie, and the ELO-Approved header that belongs to it. */
export function withCookie({ oddities, sessions }: Ix, { node }: Routing, reply: Reply, id: string): Reply {
  const value = oddities.balancer === 'off' ? id : `${id}.${node.route}`;
  const cookie = `JSESSIONID=${value}; Path=${BASE_PATH}; HttpOnly; SameSite=Strict`;
  return { ...reply, headers: { ...reply.headers, 'set-cookie': cookie, 'elo-approved': sessions.approvalFor(id) } };
}
