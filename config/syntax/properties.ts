import { emptyMapping, type MappingNode, textNode } from './nodes';

const ESCAPES: Record<string, string> = { t: '\t', n: '\n', r: '\r', f: '\f' };

/** Reads a Java properties file, in which Spring takes `#---` for the start of another document. */
export function parseProperties(text: string, file: string): MappingNode[] {
  const lines = text.split('\n');
  const documents = [emptyMapping({ file, line: 1 })];
  for (let at = 0; at < lines.length; at++) {
    const place = { file, line: at + 1 };
    if (/^[#!]---\s*$/.test(lines[at] ?? '')) documents.push(emptyMapping(place));
    let line = lines[at]?.trimStart() ?? '';
    if (/^([#!]|$)/.test(line)) continue;
    while (isContinued(lines[at] ?? '')) line = line.slice(0, -1) + (lines[++at]?.trimStart() ?? '');
    const [, name = '', value = ''] = /^((?:[^\s=:\\]|\\.)*)\s*[=:]?\s*(.*)$/s.exec(line) ?? [];
    const key = decode(name);
    // As in YAML, a value without quotes can be a number. But this format has no null.
    const node = textNode(place, decode(value), !/^(~|null)$/i.test(value));
    documents.at(-1)?.entries.set(key, { ...place, key, node });
  }
  return documents.filter(({ entries }) => entries.size > 0);
}

function isContinued(line: string): boolean {
  let backslashes = 0;
  while (line.at(-1 - backslashes) === '\\') backslashes++;
  return backslashes % 2 === 1;
}

function decode(text: string): string {
  return text.replace(/\\(?:u([\da-fA-F]{4})|(.))/gs, (_, hex: string | undefined, sign: string) =>
    hex ? String.fromCharCode(Number.parseInt(hex, 16)) : (ESCAPES[sign] ?? sign),
  );
}
