import { expect, test } from 'vitest';
import { dependencies } from '../../../package.json';
import { packages } from '../../../package-lock.json';

// The SDK drops Node 20 in a minor version, its packages ask for each other with ^, and a lock file does not reach
// those who install Pilcrow. So package.json names every one of them.
test('each package of the AWS SDK is pinned to a version that runs on Node 20', () => {
  const sdk = Object.entries(packages).filter(([path, { dev }]) => /\/@(aws[\w-]*|smithy)\/[^/]+$/.test(path) && !dev);
  expect(sdk.map(([path]) => path)).toContain('node_modules/@aws-sdk/core');
  for (const [path, { version, engines }] of sdk) {
    expect(dependencies[path.replace('node_modules/', '')], path).toBe(version);
    expect(engines?.node ?? '>=18', path).toMatch(/^>=(1\d|20)\b/);
  }
});
