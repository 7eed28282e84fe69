import { CleanupStack } from '../../worker/cleanup-stack';

/** Runs a script's `main`, and closes whatever it has started, also when it fails or is interrupted. */
export function runScript(main: (cleanup: CleanupStack) => Promise<void>): void {
  const cleanup = new CleanupStack();
  for (const signal of ['SIGINT', 'SIGTERM'])
    process.once(signal, () => cleanup.run().finally(() => process.exit(130)));
  main(cleanup)
    .catch((error: Error) => {
      console.error(error.message);
      process.exitCode = 1;
    })
    .finally(() => cleanup.run());
}
