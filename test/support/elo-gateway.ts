import { once } from 'node:events';
import { createServer, request as send } from 'node:http';
import { pipeline } from 'node:stream';
import { onTestFinished } from 'vitest';

/** A proxy before the sandbox. While `answers` has a body for a method, it sends that with HTTP 200 in ELO's place. */
export async function startEloGateway(eloUrl) {
  const answers = new Map();
  const answered = [];
  const server = createServer((request, response) => {
    const method = new URL(request.url, eloUrl).pathname.split('/').at(-1);
    if (answers.has(method)) {
      const body = answers.get(method);
      answered.push(method);
      request.resume().on('end', () => response.writeHead(200, { 'content-type': 'application/json' }).end(body));
      return;
    }
    const onward = send(new URL(request.url, eloUrl), { method: request.method, headers: request.headers }, (reply) =>
      pipeline(reply, response.writeHead(reply.statusCode, reply.headers), () => undefined),
    );
    pipeline(request, onward, (error) => error && response.destroy());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return { url: Object.assign(new URL(eloUrl), { port: server.address().port }).href, answers, answered };
}
