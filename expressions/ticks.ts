/** HTML sends `on` for a box without a value, and ODK sends `OK` for an acknowledgement. */
const TICKED = ['true', '1', 'on', 'ok', 'yes', 'y', 'ja', 'checked'];
/** A script that puts a missing value into a form turns it into `null` or `undefined`. */
const UNTICKED = ['false', '0', 'off', 'no', 'n', 'nein', 'unchecked', 'null', 'undefined'];

/** Whether a value says that a box is ticked. `undefined` if it is no word for either state. */
export function readTick(value: unknown): boolean | undefined {
  if (value === undefined || value === null || typeof value === 'object') return undefined;
  const word = String(value).trim().toLowerCase();
  return TICKED.includes(word) ? true : UNTICKED.includes(word) ? false : undefined;
}

/**
 * A Checkbox that was sent as a single value, such as `"carpet"` or `"no"`. Loops, counts and conditions see the list of
 * what is ticked. Wherever one value is needed, as in a name or a comparison, it is the value that was sent.
 */
export class SentTick extends Array<unknown> {
  static override get [Symbol.species](): ArrayConstructor {
    return Array;
  }

  constructor(
    readonly sent: unknown,
    isTicked: boolean,
  ) {
    super();
    if (isTicked) this.push(sent);
  }

  toJSON(): unknown {
    return this.sent;
  }
}

export function asSent(value: unknown): unknown {
  return value instanceof SentTick ? value.sent : value;
}
