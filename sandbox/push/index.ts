import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { createDevice, createInbox, type Device, type DeviceOptions, type Inbox, type RequestHandler } from './device';

export type { Answer, Attempt, Device, PushMessage } from './device';

/** As an `Inbox`, it holds the messages of all its devices. */
export interface PushService extends Inbox {
  /** To be listed in `application.push.allowedOrigins`. */
  origin: string;
  addDevice(options?: DeviceOptions): Device;
  close(): Promise<void>;
}

/** A push service and its browsers in one, on loopback. It shares no code with the sender that it checks. */
export async function startPushService({ port = 0 } = {}): Promise<PushService> {
  const receivers = new Map<string | undefined, RequestHandler>();
  const { inbox, deliver } = createInbox();
  let turn = Promise.resolve();

  async function handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const body = await buffer(request);
    // Node accepts one connection in each turn of its event loop. Long turns would leave new ones waiting until they time out.
    turn = turn.then(() => nextTurn());
    await turn;
    const receive = receivers.get(request.url);
    if (!receive) return void response.writeHead(404).end();
    if (request.method !== 'POST') return void response.writeHead(405, { allow: 'POST' }).end();

    const { answer, problem } = receive(request.headers, body);
    if (answer === 'hang') return;
    if (answer === 'drop') return void response.destroy();
    if (answer.retryAfter !== undefined) response.setHeader('retry-after', answer.retryAfter);
    if (answer.location !== undefined) response.setHeader('location', answer.location);
    response.writeHead(answer.status, answer.headers).end(problem ?? answer.body);
  }

  const server = createServer((request, response) => handle(request, response).catch(() => response.destroy()));
  await once(server.listen({ host: '127.0.0.1', port, backlog: 8_192 }), 'listening');
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

  return {
    ...inbox,
    origin,
    addDevice(options = {}) {
      const path = `/push/${randomUUID()}`;
      const { device, receive } = createDevice(origin + path, options, deliver);
      receivers.set(path, receive);
      return device;
    },
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}
