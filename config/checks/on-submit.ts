import { type Form, fieldsOf } from '../../planning/form';
import { quoted } from '../problems';
import type { Checked } from '../reading/check';
import type { Reader, Setting } from '../reading/reader';
import { closest } from '../reading/spelling';
import type { onSubmitSchema } from '../schema/form';

const TAG = /(\{\{~?!--.*?--~?\}\}|\{\{(?:"[^"]*"|'[^']*'|[^"'])*?\}\}\}?|\{\{~?!.*?\}\})/s;

export function checkOnSubmit(written: Checked<typeof onSubmitSchema>, { dialog }: Form, reader: Reader): void {
  for (const { expression } of written.conditions) checkCondition(expression, reader);
  const names = fieldsOf(dialog).map(({ name }) => name);
  for (const excluded of written.mapping?.exclude ?? []) {
    if (names.includes(excluded.value)) continue;
    const meant = closest(
      excluded.value,
      names.filter((name) => !reader.isInserted(name)),
    );
    const remedy = meant ? `Did you mean ${quoted(meant)}?` : 'Remove it.';
    reader.warn(excluded, `exclude names ${excluded.shown}, but the dialog has no such field. ${remedy}`);
  }
}

/** A condition holds if its template gives "true". This warns of one that never can. */
function checkCondition(expression: Setting | undefined, reader: Reader): void {
  if (!expression) return;
  const source = expression.value;
  // A plain "false" closes a form on purpose.
  if (/^\s*false\s*$/i.test(source) || canGiveTrue(source)) return;
  const fault = source.includes('{{') ? 'can never give "true"' : 'is not a template';
  const remedy = 'Put the whole comparison in one pair of braces, as in {{lte DAYS 30}}.';
  reader.warn(expression, `The condition ${fault}, so every submission is rejected. ${remedy}`);
}

function canGiveTrue(source: string): boolean {
  let depth = 0;
  let outsideBlocks = '';
  let hasCandidate = false;
  // Splitting at a group puts the tags at the odd positions.
  for (const [index, part] of source.split(TAG).entries()) {
    if (index % 2 === 0) {
      if (depth === 0) outsideBlocks += part.trim();
      hasCandidate ||= part.trim().toLowerCase() === 'true';
    } else if (/^\{\{~?(#|\^\s*[^\s~}])/.test(part)) depth++;
    else if (/^\{\{~?\//.test(part)) depth--;
    else hasCandidate ||= !/^\{\{~?\s*(!|\^|else\b)/.test(part);
  }
  return hasCandidate && /^(true)?$/i.test(outsideBlocks);
}
