// Users' and ELO's text must not forge a line, send an escape sequence or reorder what a terminal shows.

/** C0, DEL, C1, the line and paragraph separators, and the controls of writing direction. */
const CONTROLS = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;
const SHORT_ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** Writes each control character as JSON would, such as `\n` or `\u009b`. Applying it twice changes nothing more. */
export function oneLine(text: string): string {
  return text.replace(CONTROLS, (control) => SHORT_ESCAPES[control] ?? unicodeEscape(control));
}

/** The same, but line breaks and tabs stay. In the output of `JSON.stringify` it changes no value. */
export function printable(text: string): string {
  return text.replace(CONTROLS, (control) => (control === '\n' || control === '\t' ? control : oneLine(control)));
}

function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}
