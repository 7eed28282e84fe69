import type { Keyword } from '../seed';
import { sameText } from './values';

/** A keyword in its place in a list. */
export interface KeywordEntry extends Omit<Keyword, 'children'> {
  id: string;
  /** The texts of the `add` entries above it. */
  prefix: string;
  children: KeywordEntry[];
}

export class KeywordLists {
  private readonly lists: { id: string; children: KeywordEntry[] }[];

  constructor(lists: [string, Keyword[]][]) {
    this.lists = lists.map(([id, keywords]) => ({ id, children: place(keywords, id, '') }));
  }

  list(id: string): { id: string; children: KeywordEntry[] } | undefined {
    return this.lists.find((list) => sameText(list.id, id));
  }

  entry(id: string): KeywordEntry | undefined {
    return this.lists.flatMap(({ children }) => flatten(children)).find((entry) => entry.id === id);
  }

  /** The enabled entry that a stored value stands for. */
  entryFor(listId: string, value: string): KeywordEntry | undefined {
    return flatten(this.list(listId)?.children ?? []).find(
      (entry) => entry.enabled && entry.prefix + entry.text === value,
    );
  }
}

function place(keywords: Keyword[], parentId: string, prefix: string): KeywordEntry[] {
  return keywords.map((keyword, index) => {
    const id = `${parentId}.${index + 1}`;
    const children = place(keyword.children, id, keyword.add ? prefix + keyword.text : prefix);
    return { ...keyword, id, prefix, enabled: keyword.enabled && !keyword.add, children };
  });
}

const flatten = (entries: KeywordEntry[]): KeywordEntry[] =>
  entries.flatMap((entry) => [entry, ...flatten(entry.children)]);
