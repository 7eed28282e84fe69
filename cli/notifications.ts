// `subscribe`, `unsubscribe`, `public-key` and `reindex`.
import type { ReindexProgress, SubscriptionRequest, User } from '../client';
import { withClient } from './client';
import { readJsonObject } from './input-files';
import { EXIT, lines, note, oneLine, print, printJson } from './output';
import { retryingLine } from './report-text';

interface SubscribeFlags {
  section: string;
  entry?: string;
  subscription: string;
  user?: string;
  json?: boolean;
}

/** Runs `unsubscribe` too. */
export async function runSubscribe(
  { section, entry, json, ...files }: SubscribeFlags,
  subcommand: { name(): 'subscribe' | 'unsubscribe' },
): Promise<number> {
  const subscription = await readJsonObject<SubscriptionRequest['subscription']>(files.subscription);
  const user = files.user === undefined ? undefined : await readJsonObject<User>(files.user);
  const result = await withClient((pilcrow) => pilcrow[subcommand.name()]({ section, entry, subscription, user }));
  if (result.warning) note(oneLine(result.warning));
  const target = result.entry ? `${result.entry} in ${section}` : section;
  if (json) printJson(result);
  else print(oneLine(`${result.subscribed ? 'Subscribed to' : 'Unsubscribed from'} ${target}.`));
  return EXIT.ok;
}

export async function runPublicKey(): Promise<number> {
  print(await withClient((pilcrow) => pilcrow.publicKey()));
  return EXIT.ok;
}

export async function runReindex(source: string, { json }: { json?: boolean }): Promise<number> {
  const onProgress = (progress: ReindexProgress): void =>
    note(lines(progress.retrying?.map(retryingLine) ?? []) || `${progress.phase}: ${countsOf(progress)}`);
  const result = await withClient((pilcrow) => pilcrow.reindex(source, { onProgress }));
  if (json) printJson(result);
  else print(lines([`${source}: ${countsOf(result)}`, ...result.problems]));
  return result.failed > 0 ? EXIT.notFiled : EXIT.ok;
}

function countsOf({ total, created, updated, unchanged, removed, failed }: ReindexProgress): string {
  return `${total} found, ${created} created, ${updated} updated, ${unchanged} unchanged, ${removed} removed, ${failed} failed`;
}
