import type { AlertMessage } from '../../contract/alerts';

/** Microsoft has changed the host of these URLs, but not the end of their path. */
export function isTeamsWorkflow(url: string): boolean {
  return /\/workflows\/[^/]+\/triggers\/[^/]+\/paths\/invoke\/?$/.test(new URL(url).pathname);
}

/**
 * The Workflows template posts only the cards in `attachments`. It accepts a body without any, and then fails unseen.
 * Other services do not get the member, because Slack and Mattermost give it a meaning of their own.
 */
export function withAdaptiveCard(message: AlertMessage): object {
  // A card's Markdown has no code spans.
  const paragraphs = message.text.replaceAll('`', '').split('\n\n');
  const content = {
    type: 'AdaptiveCard',
    version: '1.2',
    body: paragraphs.map((text) => ({ type: 'TextBlock', text, wrap: true })),
    msteams: { width: 'Full' },
  };
  const card = { contentType: 'application/vnd.microsoft.card.adaptive', contentUrl: null, content };
  return { ...message, type: 'message', attachments: [card] };
}

/** The older connectors answer 200 even when Teams has throttled or refused the message. Gives the real status. */
export function failureInTeamsReply(reply: string): string | undefined {
  return /Microsoft Teams endpoint returned HTTP error (\d{3})/.exec(reply)?.[1];
}
