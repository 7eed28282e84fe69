import { setTimeout as sleep } from 'node:timers/promises';
import { absoluteName, readFileOrFolder } from './files';
import { type LoadOptions, parseConfig } from './load';
import { ConfigError, errorAt } from './problems';
import { MissingFileError } from './text-file';
import type { Config } from './types';

interface WatchOptions extends LoadOptions {
  onChange(config: Config): void | Promise<void>;
  /** Called once for each state of the files that cannot be used. The last good configuration stays in force. */
  onInvalid(error: ConfigError): void;
  /** Default: 1000. */
  intervalMs?: number;
  /** For how long changed files must stay the same before they count as saved. Default: 200. */
  settleMs?: number;
}

interface ConfigWatcher {
  /** Checks the files now. When it resolves, every earlier save has reached `onChange` or `onInvalid`. */
  refresh(): Promise<void>;
  close(): void;
}

/** A file's text, or why it cannot be read. `undefined` is a file that was looked for and did not exist. */
type Content = string | ConfigError | undefined;
type Snapshot = ReadonlyMap<string, Content>;

/** A file whose new text is a prefix of the old one is probably still being written, so the watcher waits longer. */
const SETTLE_FACTOR_WHEN_SHORTER = 10;
const MAX_SETTLE_ROUNDS = 10;

/**
 * Compares contents rather than file events or times, so it also sees a replaced file, a swapped symlink, a network
 * share, and two saves within one tick of the file system's clock.
 */
export function watchConfig(config: Config, options: WatchOptions): ConfigWatcher {
  const { env, onChange, onInvalid, intervalMs = 1000, settleMs = 200 } = options;
  const [file = ''] = config.files;
  const closing = new AbortController();
  let lastValid = config;
  let seen: Snapshot = config.texts;
  let callers = 0;
  let running: Promise<void> = Promise.resolve();
  let queued: Promise<void> | undefined;

  async function check(): Promise<void> {
    let current = await takeSnapshot(seen.keys());
    for (let round = 0; round < MAX_SETTLE_ROUNDS && !closing.signal.aborted && !isSame(current, seen); round++) {
      const isShorter = [...current].some(([name, text]) => isBeginningOf(text, lastValid.texts.get(name)));
      const factor = isShorter ? SETTLE_FACTOR_WHEN_SHORTER : 1;
      await sleep(settleMs * factor, undefined, { ref: false, signal: closing.signal }).catch(() => undefined);
      const previous = current;
      current = await takeSnapshot(seen.keys());
      if (isSame(current, previous)) return reload(current);
    }
  }

  async function reload(snapshot: Snapshot): Promise<void> {
    const used = new Map<string, string | ConfigError>();
    const read = async (name: string): Promise<string> => {
      const content = snapshot.get(absoluteName(name)) ?? (await readOrError(name));
      used.set(absoluteName(name), content);
      if (content instanceof ConfigError) throw content;
      return content;
    };
    try {
      const next = await parseConfig(await read(file), { file, env, read });
      refuseIfCutOff(next, lastValid, file);
      if (closing.signal.aborted) return;
      if (!isSame(next.texts, lastValid.texts)) await onChange(next);
      lastValid = next;
    } catch (error) {
      if (!closing.signal.aborted) onInvalid(error instanceof ConfigError ? error : notApplied(file, error));
    } finally {
      seen = used;
    }
  }

  /** A check that is under way may have read the files before the caller's save, so callers share the next one. */
  function enqueue(): Promise<void> {
    queued ??= running.then(() => {
      queued = undefined;
      return closing.signal.aborted ? undefined : check();
    });
    running = queued.catch(() => undefined);
    return queued;
  }

  const timer = setInterval(enqueue, intervalMs).unref();
  return {
    async refresh(): Promise<void> {
      // The watcher's own timers do not keep the process alive, but a caller who waits for it does.
      timer.ref();
      callers++;
      await enqueue().finally(() => --callers === 0 && timer.unref());
    },
    close(): void {
      closing.abort();
      clearInterval(timer);
    },
  };
}

function readOrError(file: string): Promise<string | ConfigError> {
  return readFileOrFolder(file).catch((error: unknown) =>
    error instanceof ConfigError ? error : notApplied(file, error),
  );
}

async function takeSnapshot(files: Iterable<string>): Promise<Snapshot> {
  return new Map(await Promise.all([...files].map(async (file) => [file, await readOrError(file)] as const)));
}

function isSame(a: Snapshot, b: Snapshot): boolean {
  const textOf = (content: Content): string | undefined =>
    content instanceof MissingFileError ? undefined : content?.toString();
  return a.size === b.size && [...a].every(([file, content]) => b.has(file) && textOf(content) === textOf(b.get(file)));
}

function isBeginningOf(text: Content, whole = ''): boolean {
  return typeof text === 'string' && text.length < whole.trimEnd().length && whole.startsWith(text);
}

/** A half-written YAML file is often valid, so parsing alone does not detect it. */
function refuseIfCutOff(next: Config, lastValid: Config, file: string): void {
  const cutOff = next.files.find((name) => {
    const [text = '', whole = ''] = [next.texts.get(name), lastValid.texts.get(name)];
    return isBeginningOf(text, whole) && whole.endsWith('\n') && !text.endsWith('\n') && whole[text.length] !== '\n';
  });
  const lostAllForms = next.forms.size === 0 && lastValid.forms.size > 0;
  if (!cutOff && !lostAllForms) return;
  const reason = !cutOff
    ? 'it has no forms left'
    : next.texts.get(cutOff)
      ? 'it ends in the middle of a line'
      : 'it is empty';
  const remedy = 'Save the whole file, or restart the worker if this is meant.';
  throw new ConfigError([errorAt({ file: cutOff ?? file }, `The file looks half-written: ${reason}. ${remedy}`)]);
}

function notApplied(file: string, error: unknown): ConfigError {
  const reason = error instanceof Error ? error.message : String(error);
  return new ConfigError([errorAt({ file }, `The configuration could not be applied: ${reason}`)]);
}
