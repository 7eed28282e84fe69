import type { KeywordEntry } from '../../archive/keywords';
import { formatDate } from '../../archive/values';
import { notFound } from '../../errors';
import { KEYWORD, selects } from '../constants';
import { int, type Method, method, required, selector, text } from '../params';
import type { MethodContext } from '../state';

const PLACEHOLDER = /%%([DYMTE])%/g;

export const keywordMethods: Record<string, Method> = {
  checkoutKeywordList: method({ kwid: text, max: int, keywordZ: selector }, (context, { kwid, max, keywordZ }) => {
    const list = context.archive.keywordLists.list(kwid);
    if (!list) throw notFound(`The keyword list "${kwid}"`);
    const isRawText = selects(required(keywordZ, 'keywordZ'), KEYWORD.mbRawText);
    // Nothing tells the caller that `max` has cut the list.
    let remaining = max;
    const view = ({ id, text, label, enabled, add, prefix, children }: KeywordEntry): object[] => {
      if (remaining-- <= 0) return [];
      const raw = add || prefix !== '' || text.search(PLACEHOLDER) >= 0;
      const shown = isRawText ? text : cook(context, text);
      return [{ id, text: shown, displayValue: label, enabled, add, raw, children: children.flatMap(view) }];
    };
    return { id: list.id, lockId: -1, children: list.children.flatMap(view) };
  }),

  cookKeyword: method({ kwid: text }, (context, { kwid }) => {
    const entry = context.archive.keywordLists.entry(kwid);
    if (!entry) throw notFound(`The keyword "${kwid}"`);
    return cook(context, entry.prefix + entry.text);
  }),
};

/** Fills in the date, its parts and the user's name. */
function cook({ user }: MethodContext, keyword: string): string {
  const date = formatDate(Date.now()).slice(0, 8);
  const values = { D: date, Y: date.slice(0, 4), M: date.slice(4, 6), T: date.slice(6), E: user.name };
  return keyword.replace(PLACEHOLDER, (_, letter: keyof typeof values) => values[letter]);
}
