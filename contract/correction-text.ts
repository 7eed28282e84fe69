import type { Change, Correction } from './corrections';

const VALUE_LENGTH = 200;

/** A line for each change. The values are users' text, so the caller has to escape them. */
export function correctionLines(corrections: Correction[] = []): string[] {
  return corrections.flatMap(({ at, changes }) =>
    changes.map((change) => `${at.replace(/\.\d+Z$/, 'Z')}: ${changeText(change)}`),
  );
}

function changeText({ field, from, to }: Change): string {
  return `${field} ${from === undefined ? 'set' : `from ${valueText(from)}`} to ${valueText(to)}`;
}

function valueText(value: unknown): string {
  const characters = [...JSON.stringify(value)];
  return characters.length > VALUE_LENGTH ? `${characters.slice(0, VALUE_LENGTH).join('')}…` : characters.join('');
}
