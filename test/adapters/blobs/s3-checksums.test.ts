import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { openBlobStore } from '../../../adapters/blobs';
import { createS3Client } from '../../../adapters/blobs/s3-client';
import { temporaryFolder } from '../../config/support';

afterEach(() => vi.unstubAllEnvs());

/** None of the developer's own settings count. */
function configure(env, profile = '') {
  const file = join(temporaryFolder(), 'config');
  writeFileSync(file, `[default]\n${profile}\n`);
  for (const name of Object.keys(process.env)) if (name.startsWith('AWS_')) vi.stubEnv(name, undefined);
  const base = {
    AWS_REGION: 'us-east-1',
    AWS_ACCESS_KEY_ID: 'test',
    AWS_SECRET_ACCESS_KEY: 'test',
    AWS_EC2_METADATA_DISABLED: 'true',
    AWS_CONFIG_FILE: file,
    AWS_SHARED_CREDENTIALS_FILE: `${file}.none`,
  };
  for (const [name, value] of Object.entries({ ...base, ...env })) vi.stubEnv(name, value);
}

/** Answers 501 to any checksum header, as such servers do. */
async function startStrictServer() {
  const requests = [];
  const server = createServer(async (request, response) => {
    await once(request.resume(), 'end');
    requests.push(request.method);
    const header = request.rawHeaders.find((name) => /^x-amz-(sdk-)?checksum|^x-amz-trailer/i.test(name));
    response.writeHead(header ? 501 : 200, { etag: '"1"' });
    if (header) response.end(`<Error><Code>NotImplemented</Code><Message>${header}</Message></Error>`);
    else if (request.method === 'POST') response.end('<Result><UploadId>1</UploadId></Result>');
    else response.end(request.method === 'GET' ? 'content' : '');
  }).listen(0, '127.0.0.1');
  onTestFinished(() => server.close().closeAllConnections());
  await once(server, 'listening');
  return { url: `http://127.0.0.1:${server.address().port}`, requests };
}

test.each([
  ['AWS_ENDPOINT_URL', (url) => configure({ AWS_ENDPOINT_URL: url })],
  ['AWS_ENDPOINT_URL_S3', (url) => configure({ AWS_ENDPOINT_URL_S3: url })],
  ['a profile', (url) => configure({}, `endpoint_url = ${url}`)],
])('a server that %s names gets no checksum headers', async (_, use) => {
  const { url, requests } = await startStrictServer();
  use(url);
  expect(await createS3Client().config.serviceConfiguredEndpoint()).toBe(url);
  const store = await openBlobStore('s3://bucket');
  onTestFinished(() => store.close());
  await store.put('small', Buffer.from('content'));
  await store.put('in-parts', Buffer.alloc(5 * 2 ** 20 + 1));
  expect(await text(await store.open('small'))).toBe('content');
  expect(requests).toEqual(['PUT', 'POST', 'PUT', 'PUT', 'POST', 'GET']);
});

// These only read the client's settings, and send nothing.
test.each([
  ['Amazon', {}, 'WHEN_SUPPORTED'],
  ['an endpoint of Amazon', { AWS_ENDPOINT_URL_S3: 'https://s3.eu-central-1.amazonaws.com' }, 'WHEN_SUPPORTED'],
  ['Amazon without checksums', { AWS_REQUEST_CHECKSUM_CALCULATION: 'when_required' }, 'WHEN_REQUIRED'],
  [
    'another server with checksums',
    { AWS_ENDPOINT_URL: 'https://s3.example.com', AWS_REQUEST_CHECKSUM_CALCULATION: 'WHEN_SUPPORTED' },
    'WHEN_SUPPORTED',
  ],
])('%s keeps its setting', async (_, env, expected) => {
  configure(env);
  expect(await createS3Client().config.requestChecksumCalculation()).toBe(expected);
});
