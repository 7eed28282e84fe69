import { log } from '@temporalio/activity';
import pLimit from 'p-limit';
import { fitPayload } from '../../adapters/push';
import type { Application, Section } from '../../config/types';
import { entryFields } from '../../contract/entries';
import { ExpressionError } from '../../expressions/errors';
import type { Fields, Template } from '../../expressions/types';
import type { Dependencies } from '../dependencies';
import { type Recipient, recipientsOf } from './audience';

export interface Prepared {
  changes: number;
  messages: number;
}

/** Takes the section's waiting changes as one batch, and stores a message for each device that is to hear of them. */
export async function prepareBatch(
  { store, config }: Dependencies,
  sectionId: string,
  batch: string,
): Promise<Prepared> {
  const changes = await store.changes.collect(sectionId, batch);
  const { application, sections } = config();
  const section = sections.get(sectionId);
  if (!section || !application.push.enabled || changes.length === 0) return { changes: changes.length, messages: 0 };

  // Not by key, because two customers' entries may have the same one.
  const positions = new Map<unknown, number>(changes.map((change, position) => [change, position]));
  const payloads = new Map<string, string>();
  const messages: { device: string; payload: string }[] = [];
  for (const recipient of recipientsOf(section, changes, await store.subscriptions.subscribersOf(sectionId))) {
    const identity = JSON.stringify([positions.get(recipient.change), recipient.view.counts]);
    const payload = payloads.get(identity) ?? (await render(section, application, recipient));
    payloads.set(identity, payload);
    messages.push({ device: recipient.device, payload });
  }
  await store.messages.replace(batch, messages);
  return { changes: changes.length, messages: messages.length };
}

async function render(
  section: Section,
  { locale, timeZone }: Application,
  { view, change }: Recipient,
): Promise<string> {
  const { name: sectionId, caption, group, push } = section;
  const about = { sectionId, sectionName: caption, sectionGroup: group, ...view.counts };
  const { key, name } = change?.entry ?? {};
  const fields: Fields = change
    ? { ...entryFields(change.entry), key, name, actionType: change.action, ...about }
    : about;

  // One entry that a template cannot digest must not silence the whole batch.
  const text = (template: Template, fallback: string): Promise<string> =>
    template.render(fields, { locale, timeZone }).catch((error) => {
      if (!(error instanceof ExpressionError)) throw error;
      log.warn('A notification text could not be rendered', { section: sectionId, key, reason: error.message });
      return fallback;
    });
  return fitPayload({
    title: await text(change ? push.titleSingleItem : push.titleSection, caption),
    body: await text(change ? push.bodySingleItem : push.bodySection, name ?? ''),
    sectionId,
    key,
  });
}

/** `threadPoolSize` bounds how many batches a worker prepares at once. Sending is not bound by it. */
export function inThreadPool(prepare: typeof prepareBatch): typeof prepareBatch {
  let pool = { size: 1, limit: pLimit(1) };
  return (dependencies, ...args) => {
    const size = dependencies.config().application.push.threadPoolSize;
    if (size !== pool.size) pool = { size, limit: pLimit(size) };
    return pool.limit(prepare, dependencies, ...args);
  };
}
