import { mkdir } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Connection } from '@temporalio/client';
import { msToTs } from '@temporalio/common';
import { UI_URL_DATA } from '../../contract/names';
import { type Binary, type FindOptions, findTemporalCli } from './find';
import { freePort, HOST } from './ports';
import { type ServerProcess, serverArguments, spawnServer } from './server-process';

const NAMESPACE = 'default';
const RETENTION = '30 days';
const START_TIMEOUT_MS = 60_000;

export interface TemporalOptions extends Omit<FindOptions, 'env'> {
  /** Absent or 0: a free port. */
  port?: number;
  /** Absent: no Web UI. 0: a free port. */
  uiPort?: number;
  /** A SQLite file, created with its folder. Absent: everything is lost when the server stops. */
  dbFile?: string;
  /** More arguments for `temporal server start-dev`. */
  extraArgs?: string[];
}

export interface TemporalServer {
  address: string;
  namespace: string;
  uiUrl?: string;
  binary: Binary;
  pid: number;
  /** Resolves once the server has ended and its ports are free. */
  close(): Promise<void>;
}

/** Starts Temporal's development server on loopback, and resolves when it takes workflows. */
export async function startTemporal(options: TemporalOptions = {}): Promise<TemporalServer> {
  if (options.port && options.port === options.uiPort) {
    throw new Error(`Temporal and its Web UI cannot both use port ${options.port}.`);
  }
  const binary = await findTemporalCli(options);
  const dbFile = options.dbFile === undefined ? undefined : resolve(options.dbFile);
  if (dbFile) await mkdir(dirname(dbFile), { recursive: true });
  const port = await freePort(options.port ?? 0, 'Temporal');
  const uiPort = options.uiPort === undefined ? undefined : await freePort(options.uiPort, "Temporal's Web UI");
  const address = `${HOST}:${port}`;

  const server = await spawnServer(binary.path, [
    ...serverArguments(port, uiPort, dbFile),
    ...(options.extraArgs ?? []),
  ]);
  const uiUrl = uiPort === undefined ? undefined : `http://${HOST}:${uiPort}`;
  await waitUntilReady(server, address, uiUrl);

  let closing = false;
  void server.ended.then((how) => closing || options.onNotice?.(`The Temporal server ended unexpectedly: ${how}`));
  return {
    address,
    namespace: NAMESPACE,
    uiUrl,
    binary,
    pid: server.pid,
    close() {
      closing = true;
      return server.stop();
    },
  };
}

async function waitUntilReady(server: ServerProcess, address: string, uiUrl: string | undefined): Promise<void> {
  // The client would send even a loopback call through `http_proxy`.
  const connection = Connection.lazy({ address, channelArgs: { 'grpc.enable_http_proxy': 0 } });
  try {
    const failure = await Promise.race([
      server.listening.then(() => configureNamespace(connection, uiUrl)),
      server.ended,
      sleep(START_TIMEOUT_MS, `no answer within ${START_TIMEOUT_MS / 1000} seconds`, { ref: false }),
    ]);
    if (failure) throw new Error(`The Temporal server did not start: ${failure}`);
  } catch (error) {
    await server.stop();
    throw error;
  } finally {
    await connection.close();
  }
}

/** The CLI has no option for the retention, and its default of one day would drop a history long before an operator looks. */
async function configureNamespace(connection: Connection, uiUrl: string | undefined): Promise<undefined> {
  await connection.ensureConnected();
  await connection.workflowService.updateNamespace({
    namespace: NAMESPACE,
    config: { workflowExecutionRetentionTtl: msToTs(RETENTION) },
    updateInfo: uiUrl === undefined ? undefined : { data: { [UI_URL_DATA]: uiUrl } },
  });
}
