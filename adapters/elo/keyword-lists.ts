import type { Keyword, KeywordList } from '../../planning/line-references';
import type { Ix } from './connection';
import { NO_LOCK } from './constants';
import { required, unlessMissing } from './errors';

interface RawKeyword {
  text?: string;
  displayValue?: string;
  enabled?: boolean;
  /** Its text goes in front of its children's. */
  add?: boolean;
  /** It has a placeholder, or a text goes in front of it. */
  raw?: boolean;
  children?: RawKeyword[];
}

/** ELO cuts a list off here without saying so. */
const MAX_KEYWORDS = 10_000;

/**
 * A list with its entries unnested. It is read as for an editor, so that placeholders stay: filling them in would give
 * only today's text, and would advance ELO's counters.
 */
export async function findKeywordList(ix: Ix, id: string): Promise<KeywordList | undefined> {
  const keywordZ = (await ix.constants()).selector('KEYWORD', 'mbEdit');
  const parameters = { kwid: id, max: MAX_KEYWORDS, keywordZ, lockZ: NO_LOCK };
  const load = async (): Promise<RawKeyword> =>
    required(await ix.call<RawKeyword>('checkoutKeywordList', parameters), 'checkoutKeywordList');
  const list = await unlessMissing(load());
  if (!list) return undefined;
  const entries = unnest(list, '');
  return {
    keywords: entries.map(({ keyword }) => keyword),
    isOpen: entries.length >= MAX_KEYWORDS || entries.some((entry) => entry.keyword.isEnabled && entry.hasPlaceholder),
  };
}

function unnest({ children = [] }: RawKeyword, prefix: string): { keyword: Keyword; hasPlaceholder: boolean }[] {
  return children.flatMap((child) => {
    const text = prefix + (child.text ?? '');
    const keyword = { text, label: child.displayValue || undefined, isEnabled: Boolean(child.enabled) && !child.add };
    const hasPlaceholder = Boolean(child.raw) && (prefix === '' || text.includes('%'));
    return [{ keyword, hasPlaceholder }, ...unnest(child, child.add ? text : prefix)];
  });
}
