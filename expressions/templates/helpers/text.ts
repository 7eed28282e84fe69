import { ExpressionError } from '../../errors';
import { compose } from '../../values';
import { checkLength } from '../limits';
import { describe, printValue, trimEnd, trimStart, WHITE_SPACE } from '../values';
import { type Call, flagParameter, type Helper, textHelper, wholeNumberParameter } from './helper';

const FULLY = flagParameter('fully');
const WORD_START = new RegExp(`(?<![^${WHITE_SPACE}])[^${WHITE_SPACE}]`, 'gu');
const SPACE = new RegExp(`[${WHITE_SPACE}]`, 'g');
const NOT_IN_SLUG = new RegExp(`[^\\p{L}\\p{Nd}_${WHITE_SPACE}]+`, 'gu');

export const textHelpers: Record<string, Helper> = {
  lower: textHelper([1, 1], (text) => text.toLowerCase()),
  upper: textHelper([1, 1], (text) => text.toUpperCase()),
  capitalizeFirst: textHelper([1, 1], (text) => text.replace(/^./u, capital)),
  capitalize: textHelper(
    [1, 1],
    (text, call) => (call.optional(FULLY) ? text.toLowerCase() : text).replace(WORD_START, capital),
    [FULLY],
  ),
  cut: textHelper([1, 2], (text, { args }) => replace(text, printValue(args[1] ?? ' '), '')),
  replace: textHelper([3, 3], (text, { args }) => replace(text, printValue(args[1]), printValue(args[2]))),
  slugify: textHelper([1, 1], slugify),
  stripTags: textHelper([1, 1], stripTags),
};

/** Keeps a character whose upper case is longer, so that `ß` does not turn into `SS`. */
function capital(character: string): string {
  const upper = character.toUpperCase();
  return upper.length === character.length ? upper : character;
}

function replace(text: string, target: string, replacement: string): string {
  const pieces = target === '' ? ['', ...text, ''] : text.split(target);
  checkLength(text.length + (pieces.length - 1) * (replacement.length - target.length));
  return pieces.join(replacement);
}

function slugify(text: string): string {
  return compose(trimEnd(trimStart(text)))
    .toLowerCase()
    .replace(NOT_IN_SLUG, '')
    .replace(SPACE, '-');
}

function stripTags(text: string): string {
  // No tag ends after the last ">", and looking for one from every "<" there would take quadratic time.
  const end = text.lastIndexOf('>') + 1;
  return text.slice(0, end).replace(/<[^>]*>/g, '') + text.slice(end);
}

const ELLIPSIS = '...';
const SIZE = { ...wholeNumberParameter('size', 1), required: true };
const START = wholeNumberParameter('start', 1, 0);
const END = wholeNumberParameter('end', 2, 0);
const WIDTH = wholeNumberParameter('width', 1, ELLIPSIS.length + 1);
const LINE_LENGTH = wholeNumberParameter('length', 1);

export const layoutHelpers: Record<string, Helper> = {
  ljust: padHelper(() => 0),
  rjust: padHelper((room) => room),
  center: padHelper((room) => Math.floor(room / 2)),
  substring: textHelper([2, 3], substring, [START, END]),
  abbreviate: textHelper([2, 2], (text, call) => abbreviate(text, call.required(WIDTH)), [WIDTH]),
  wordWrap: textHelper([2, 2], (text, call) => wrap(text, Math.max(1, call.required(LINE_LENGTH))), [LINE_LENGTH]),
};

function padHelper(shareOnTheLeft: (room: number) => number): Helper {
  const pad = (text: string, call: Call): string => {
    const size = call.required(SIZE);
    checkLength(size);
    const filler = printValue(call.options.get('pad')) || ' ';
    return text.padStart(text.length + shareOnTheLeft(size - text.length), filler).padEnd(size, filler);
  };
  return textHelper([1, 2], pad, [SIZE]);
}

/** Offsets count UTF-16 units as in Java, but a cut never halves a character such as an emoji. */
function slice(text: string, start: number, end: number): string {
  const whole = (offset: number): number => ((text.codePointAt(offset - 1) ?? 0) > 0xffff ? offset - 1 : offset);
  return text.slice(whole(start), whole(end));
}

function substring(text: string, call: Call): string {
  const start = call.required(START);
  const end = call.optional(END) ?? text.length;
  if (Math.max(start, end) > text.length) {
    throw new ExpressionError(`The offset ${Math.max(start, end)} is past the end of ${describe(text)}`);
  }
  if (start > end) throw new ExpressionError(`The start ${start} is after the end ${end}`);
  return slice(text, start, end);
}

function abbreviate(text: string, width: number): string {
  return text.length <= width ? text : slice(text, 0, width - ELLIPSIS.length) + ELLIPSIS;
}

/** Breaks at spaces only. A word that is longer than a line stays whole. */
function wrap(text: string, width: number): string {
  const lines: string[] = [];
  let start = 0;
  for (;;) {
    while (text[start] === ' ') start++;
    if (text.length - start <= width) break;
    const lastThatFits = text.lastIndexOf(' ', start + width);
    const end = lastThatFits > start ? lastThatFits : text.indexOf(' ', start + width);
    if (end < 0) break;
    lines.push(text.slice(start, end));
    start = end + 1;
  }
  return [...lines, text.slice(start)].join('\n');
}
