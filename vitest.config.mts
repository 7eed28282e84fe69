import { defineConfig } from 'vitest/config';

const timeouts = { testTimeout: 90_000, hookTimeout: 90_000 };

export default defineConfig({
  test: {
    // Most of the time goes into waiting for servers, so there is work for more files than a small machine has cores.
    maxWorkers: 3,
    reporters: ['default', './test/support/failure-summary.ts'],
    projects: [
      {
        test: {
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: ['test/e2e/**', 'test/upgrade/**'],
          ...timeouts,
        },
      },
      {
        test: {
          name: 'e2e',
          include: ['test/e2e/**/*.test.ts'],
          globalSetup: 'test/support/shared-temporal.ts',
          expect: { poll: { timeout: 45_000, interval: 100 } },
          ...timeouts,
        },
      },
      {
        test: {
          name: 'upgrade',
          include: ['test/upgrade/**/*.test.ts'],
          globalSetup: 'test/upgrade/build-releases.ts',
          ...timeouts,
          // One hook lets the old worker reach every state.
          hookTimeout: 240_000,
        },
      },
    ],
  },
});
