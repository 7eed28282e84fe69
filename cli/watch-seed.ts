import { readFile } from 'node:fs/promises';
import type { Logger } from 'pino';
import { forgetCachedValues } from '../adapters/elo';
import type { Sandbox } from '../sandbox/elo';

const POLL_MS = 300;

/** Undefined for a file that cannot be read. The sandbox says why when it tries. */
export function seedContent(file: string): Promise<string | undefined> {
  return readFile(file, 'latin1').catch(() => undefined);
}

/**
 * Reloads the seed when its content differs from `loaded` and has stayed the same for one poll, so that a file is not
 * taken in the middle of a save. Returns a function that ends the watch.
 */
export function watchSeed(file: string, loaded: string | undefined, sandbox: Sandbox, logger: Logger): () => void {
  let [handled, previous] = [loaded, loaded];
  let isStopped = false;
  const timer = setInterval(async () => {
    const content = await seedContent(file);
    if (!isStopped && content === previous && content !== handled) {
      handled = content;
      reload(file, sandbox, logger);
    }
    previous = content;
  }, POLL_MS).unref();
  return () => {
    isStopped = true;
    clearInterval(timer);
  };
}

function reload(file: string, sandbox: Sandbox, logger: Logger): void {
  try {
    const { added, ignored } = sandbox.reloadSeed(file);
    // Otherwise the worker would plan with the old masks for another half minute.
    forgetCachedValues();
    logger.info(added.length > 0 ? { added } : {}, 'The seed was reloaded');
    if (ignored.length > 0) logger.warn({ ignored }, 'The seed creates only new objects, so these stay as they are');
  } catch (error) {
    logger.error(
      { problems: (error as Error).message.split('\n') },
      'The changed seed is invalid, so the old one stays',
    );
  }
}
