import { readdirSync, readFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { defineConfig } from 'vitest/config';

/** A test that passes never waits for these, so they can suit the slowest machine. */
const limits = { testTimeout: 90_000, hookTimeout: 90_000, expect: { poll: { timeout: 45_000, interval: 100 } } };

/** These change what a process has loaded, which the next file in that process would inherit. */
const NEEDS_OWN_PROCESS = /\bvi\.(mock|doMock|resetModules)\(|\bRuntime\.install\(/;

const files = readdirSync(join(import.meta.dirname, 'test'), { recursive: true, encoding: 'utf8' })
  .filter((file) => file.endsWith('.test.ts') && !file.startsWith('upgrade'))
  .map((file) => `test/${file.replaceAll(sep, '/')}`);
const isolated = files.filter((file) => NEEDS_OWN_PROCESS.test(readFileSync(join(import.meta.dirname, file), 'utf8')));

/** Files take turns in a few processes, since loading and warming up the code costs more than most files' tests. */
const sharing = { isolate: false, setupFiles: 'test/support/reset-process.ts' };

const e2e = { globalSetup: 'test/support/shared-temporal.ts', ...limits };
const isE2e = (file: string) => file.startsWith('test/e2e/');

export default defineConfig({
  test: {
    // Much of the time goes into waiting for servers, so there is work for more files than a small machine has cores.
    maxWorkers: 4,
    reporters: ['default', './test/support/failure-summary.ts'],
    projects: [
      {
        test: {
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: ['test/e2e/**', 'test/upgrade/**', ...isolated],
          ...sharing,
          ...limits,
        },
      },
      { test: { name: 'unit-isolated', include: isolated.filter((file) => !isE2e(file)), ...limits } },
      { test: { name: 'e2e', include: ['test/e2e/**/*.test.ts'], exclude: isolated, ...sharing, ...e2e } },
      { test: { name: 'e2e-isolated', include: isolated.filter(isE2e), ...e2e } },
      {
        test: {
          name: 'upgrade',
          include: ['test/upgrade/**/*.test.ts'],
          globalSetup: 'test/upgrade/build-releases.ts',
          ...limits,
          // One hook lets the old worker reach every state.
          hookTimeout: 240_000,
        },
      },
    ],
  },
});
