import { once } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { UsageError } from '../contract/errors';

export interface Listening {
  url: string;
  close(): Promise<void>;
}

/** `port` or `host:port`. A bare port means loopback, so nothing is exposed by accident. */
export function parseAddress(address: string | number): { host: string; port: number } {
  const [, host = '127.0.0.1', port] = /^(?:(.+):)?(\d{1,5})$/.exec(String(address).trim()) ?? [];
  if (port === undefined || Number(port) > 65_535)
    throw new UsageError(`"${address}" is neither a port nor host:port.`);
  return { host, port: Number(port) };
}

export async function listen(server: Server, address: string | number, purpose: string): Promise<Listening> {
  const { host, port } = parseAddress(address);
  await once(server.listen(port, host.replace(/^\[|\]$/g, '')), 'listening').catch((error: Error) => {
    throw new UsageError(`${purpose} cannot listen on ${host}:${port}: ${error.message}`);
  });
  return {
    url: `http://${host}:${(server.address() as AddressInfo).port}`,
    async close() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}
