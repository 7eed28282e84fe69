import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { pipeline } from 'node:stream';
import { onTestFinished } from 'vitest';

/** A loopback port that leads to `host:port` and can be cut, to take a shared server away from one test. */
export async function startRelay(target) {
  const { hostname, port: targetPort } = new URL(`tcp://${target}`);
  const sockets = new Set();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket);
    const onward = connect({ host: hostname, port: Number(targetPort), noDelay: true });
    pipeline(socket, onward, socket, () => sockets.delete(socket));
  });
  /** The open connections stay open but carry nothing more. New ones work. */
  const silence = () => {
    for (const socket of sockets) socket.unpipe().resume();
  };
  const open = (port) => once(server.listen(port, '127.0.0.1'), 'listening');
  const cut = () => {
    server.close();
    for (const socket of sockets) socket.destroy();
  };
  await open(0);
  const { port } = server.address();
  onTestFinished(cut);
  return { address: `127.0.0.1:${port}`, cut, silence, mend: () => open(port) };
}
