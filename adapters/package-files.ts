import { dirname, join } from 'node:path';

/** A file that ships with the package. The same from the source and from `dist`. */
export function packageFile(...segments: string[]): string {
  return join(dirname(require.resolve('pilcrow-elo/package.json')), ...segments);
}

/**
 * The build bundles the workflows, because the SDK's bundler does not compile an installed package. There are two, since
 * a bundle fixes whether failure messages go into payloads, where encryption reaches them.
 */
export function workflowBundle(isEncrypted: boolean): string {
  return packageFile('dist', isEncrypted ? 'workflows-encrypted.bundle.js' : 'workflows.bundle.js');
}

/** The SDK loads a failure converter by its path. */
export function failureConverterFile(isEncrypted: boolean): string {
  return packageFile('dist', 'contract', isEncrypted ? 'encrypted-failure-converter.js' : 'failure-converter.js');
}
