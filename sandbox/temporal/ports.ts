import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';

export const HOST = '127.0.0.1';

/** Returns `port` if it is free, or any free port for 0. */
export async function freePort(port: number, purpose: string): Promise<number> {
  const probe = createServer((socket) => socket.destroy());
  try {
    await once(probe.listen(port, HOST), 'listening');
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const reason = code === 'EADDRINUSE' ? 'it is already in use. Stop what uses it, or choose another port.' : message;
    throw new Error(`Cannot use port ${port} for ${purpose}: ${reason}`, { cause: error });
  }
  const address = probe.address() as AddressInfo;
  if (port === 0 && process.platform === 'linux') await keepFromOthers(address.port);
  await once(probe.close(), 'close');
  return address.port;
}

/**
 * Linux may give a closed port to the next program that asks for any, and Temporal's server asks for several as it
 * starts. A connection that the probe has ended prevents that for a minute, while the port can still be had by number.
 */
async function keepFromOthers(port: number): Promise<void> {
  await once(connect(port, HOST).resume(), 'close').catch(() => undefined);
}
