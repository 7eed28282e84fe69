import { randomUUID } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { beforeAll, expect, inject, onTestFinished, test } from 'vitest';
import { connect } from '../../client';
import { SEARCH_ATTRIBUTES } from '../../contract/names';
import { runPilcrow } from '../support/pilcrow-process';
import { EXPENSE, useStack } from '../support/stack';
import { makeCertificates, startGateway } from '../support/temporal-gateway';

const API_KEY = 'the-right-api-key';
const stack = useStack({ withWorker: false });
let certificates;
beforeAll(() => {
  certificates = makeCertificates(stack.folder);
});

async function throughGateway(options, more) {
  return {
    ...stack.env,
    PILCROW_TASK_QUEUE: `test-${randomUUID()}`,
    PILCROW_DATA_DIR: join(stack.folder, randomUUID()),
    TEMPORAL_ADDRESS: await startGateway(inject('temporal').address, certificates, options),
    TEMPORAL_TLS_SERVER_CA_CERT_PATH: certificates.authority.cert,
    TEMPORAL_TLS_SERVER_NAME: 'localhost',
    ...more,
  };
}

const identity = ({ cert, key }) => ({ TEMPORAL_TLS_CLIENT_CERT_PATH: cert, TEMPORAL_TLS_CLIENT_KEY_PATH: key });

async function fileOne(env) {
  const worker = await stack.addWorker({ env });
  onTestFinished(() => worker.shutdown());
  const client = await connect({ env });
  onTestFinished(() => client.close());
  const { id } = await client.submit({ form: 'newExpense', fields: EXPENSE });
  return (await client.wait(id)).status;
}

test.each([
  ['TLS', {}, () => ({})],
  ['mutual TLS', { isMutual: true }, () => identity(certificates.client)],
  ['an API key', { apiKey: API_KEY }, () => ({ TEMPORAL_API_KEY: API_KEY })],
])('client and worker file a form with %s', async (_, options, credentials) => {
  expect(await fileOne(await throughGateway(options, credentials()))).toBe('filed');
});

test.each([
  ['a wrong API key', { apiKey: API_KEY }, () => ({ TEMPORAL_API_KEY: 'a-wrong-key' }), /refused access.*API_KEY/],
  ['no API key', { apiKey: API_KEY }, () => ({}), /refused access.*API_KEY/],
  [
    'an untrusted server',
    {},
    () => ({ TEMPORAL_TLS_SERVER_CA_CERT_PATH: certificates.stranger.cert }),
    /self.signed certificate.*TEMPORAL_TLS_SERVER_CA_CERT_PATH/,
  ],
  ['another name', {}, () => ({ TEMPORAL_TLS_SERVER_NAME: 'other.example' }), /TEMPORAL_TLS_SERVER_NAME/],
  ['a server without TLS', {}, () => ({ TEMPORAL_ADDRESS: inject('temporal').address }), /TEMPORAL_TLS=false/],
  ['a foreign key', {}, () => identity({ ...certificates.client, key: certificates.stranger.key }), /CLIENT_KEY_PATH/],
  ['no client certificate', { isMutual: true }, () => ({}), /TEMPORAL_TLS_CLIENT_CERT_PATH/],
  ['half a client certificate', {}, () => identity({ cert: certificates.client.cert }), /certificate and its key/],
  ['a missing file', {}, () => identity({ cert: 'nowhere.crt', key: 'nowhere.key' }), /nowhere\.crt/],
])('client and worker name the cause of %s', async (_, options, credentials, cause) => {
  const env = await throughGateway(options, credentials());
  for (const error of await Promise.all([connect({ env }), stack.addWorker({ env })].map((it) => it.catch((e) => e)))) {
    expect(error).toMatchObject({ name: 'UsageError', message: expect.stringMatching(cause) });
    expect(error.message).not.toContain('a-wrong-key');
  }
});

test('certificates may be given as text', async () => {
  const text = (file) => readFile(file, 'utf8');
  const env = await throughGateway(
    { isMutual: true },
    {
      TEMPORAL_TLS_SERVER_CA_CERT_PATH: '',
      TEMPORAL_TLS_SERVER_CA_CERT_DATA: await text(certificates.authority.cert),
      TEMPORAL_TLS_CLIENT_CERT_DATA: await text(certificates.client.cert),
      TEMPORAL_TLS_CLIENT_KEY_DATA: await text(certificates.client.key),
    },
  );
  expect(await fileOne(env)).toBe('filed');
});

test('a worker that may not register its search attributes says how, and starts once they exist', async () => {
  const namespace = `test-${randomUUID()}`;
  const { workflowService, operatorService } = stack.temporal.connection;
  await workflowService.registerNamespace({ namespace, workflowExecutionRetentionPeriod: { seconds: 86_400 } });
  const env = await throughGateway({ refusesOperators: true }, { TEMPORAL_NAMESPACE: namespace });

  const { code, stderr } = await runPilcrow(['worker', '--config', stack.configFile], env);
  expect(stderr).toContain('could not register them (Request unauthorized.)');
  expect(code).toBe(2);
  const advised = [...stderr.matchAll(/search-attribute create --namespace \S+ --name (\w+) --type Keyword/g)];
  expect(advised.map(([, name]) => name)).toEqual(Object.values(SEARCH_ATTRIBUTES).map(({ name }) => name));

  const KEYWORD = 2;
  const searchAttributes = Object.fromEntries(advised.map(([, name]) => [name, KEYWORD]));
  await operatorService.addSearchAttributes({ namespace, searchAttributes });
  expect(await fileOne(env)).toBe('filed');
});
