import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { HttpError, messageOf, SandboxError } from '../errors';
import type { Ix } from '../ix/state';
import { TaskTracker } from '../task-tracker';
import { answerControl } from './control';
import { findEndpoint } from './endpoints';
import { answerCall } from './exchange';
import { send, statusReply } from './replies';

/** Can stop listening and start again, which is how an outage is simulated. */
export class HttpServer {
  /** The requests that are being handled. */
  readonly requests = new TaskTracker();
  private readonly server: Server;

  constructor(ix: Ix) {
    // A large upload may take any time, and Tomcat keeps an idle connection for a minute.
    this.server = createServer({ requestTimeout: 0, keepAliveTimeout: 60_000 })
      .on('request', (request, response) => this.requests.track(route(ix, request, response)))
      .on('connection', () => ix.traffic.counts.connections++);
  }

  /** Returns the port. Does nothing if the server is listening already. */
  async listen(host: string, port: number): Promise<number> {
    try {
      if (!this.server.listening) await once(this.server.listen(port, host), 'listening');
      return (this.server.address() as AddressInfo).port;
    } catch (error) {
      const reason = (error as NodeJS.ErrnoException).code === 'EADDRINUSE' ? 'it is in use' : messageOf(error);
      throw new SandboxError(`The sandbox cannot listen on port ${port}: ${reason}.`, { cause: error });
    }
  }

  /** Stops listening and drops every connection. */
  async close(): Promise<void> {
    const closed = new Promise((resolve) => this.server.close(resolve));
    this.server.closeAllConnections();
    await closed;
  }
}

async function route(ix: Ix, request: IncomingMessage, response: ServerResponse): Promise<void> {
  try {
    if (!request.url?.startsWith('/')) throw new HttpError(400, 'The request target is not a path.');
    const url = new URL(`http://sandbox${request.url}`);
    const endpoint = findEndpoint(url);
    if (endpoint) await answerCall(ix, endpoint, url, response);
    else await send(response, await answerControl(ix, request, url));
  } catch (error) {
    request.resume();
    if (response.headersSent) response.destroy();
    else await send(response, statusReply(error));
  }
}
