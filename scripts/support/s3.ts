import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const BUCKET = 'pilcrow';

// The server exits when its stdin closes, so it cannot outlive a test that is killed.
const SERVER = `
  const [, S3rver, directory, name] = process.argv;
  new (require(S3rver))({ address: '127.0.0.1', port: 0, silent: true, directory, configureBuckets: [{ name }] })
    .run().then(({ port }) => console.log(port));
  process.stdin.resume().on('end', () => process.exit());`;

/** An S3 server on loopback. With `env`, the AWS SDK asks no other host and reads none of the user's own settings. */
export async function startS3(): Promise<{ location: string; env: Record<string, string>; close(): Promise<void> }> {
  const folder = await mkdtemp(join(tmpdir(), 'pilcrow-s3-'));
  // s3rver makes the token for a listing's next page with DES, which OpenSSL 3 has only in its legacy provider.
  const flags = ['--openssl-legacy-provider', '--no-deprecation'];
  const server = spawn(process.execPath, [...flags, '-e', SERVER, require.resolve('s3rver'), folder, BUCKET], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const exited = once(server, 'exit');
  const [port] = await Promise.race([once(server.stdout, 'data'), exited]);
  if (!Buffer.isBuffer(port)) throw new Error('The S3 server did not start.');
  const endpoint = `http://127.0.0.1:${Number.parseInt(String(port), 10)}`;

  return {
    location: `s3://${BUCKET}/blobs`,
    env: {
      AWS_ENDPOINT_URL: endpoint,
      AWS_ENDPOINT_URL_S3: endpoint,
      AWS_IGNORE_CONFIGURED_ENDPOINT_URLS: 'false',
      AWS_REGION: 'us-east-1',
      AWS_ACCESS_KEY_ID: 'S3RVER',
      AWS_SECRET_ACCESS_KEY: 'S3RVER',
      AWS_SESSION_TOKEN: '',
      AWS_PROFILE: '',
      AWS_CONFIG_FILE: join(folder, 'none'),
      AWS_SHARED_CREDENTIALS_FILE: join(folder, 'none'),
      AWS_EC2_METADATA_DISABLED: 'true',
    },
    async close() {
      server.stdin.end();
      await exited;
      await rm(folder, { recursive: true });
    },
  };
}
