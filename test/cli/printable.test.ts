import { ApplicationFailure } from '@temporalio/common';
import { expect, test } from 'vitest';
import { errorText, lines, table } from '../../cli/output';
import { readableLog } from '../../cli/readable-log';
import { UsageError } from '../../contract/errors';
import { oneLine, printable } from '../../contract/printable';
import { createLogger } from '../../worker/logging';

const RAW = 'a\nb\rc\td\0\u001b\u007f\u0085\u009b\u2028\u2029\u061c\u200f\u202e\u2066';
const ESCAPED = 'a\\nb\\rc\\td\\u0000\\u001b\\u007f\\u0085\\u009b\\u2028\\u2029\\u061c\\u200f\\u202e\\u2066';

function logOf(write, wrap = (stream) => stream) {
  let text = '';
  write(createLogger({}, 'info', wrap({ write: (line) => (text += line) })));
  return text;
}

test('every control is escaped once, and other text stays', () => {
  expect([oneLine(RAW), oneLine(ESCAPED)]).toEqual([ESCAPED, ESCAPED]);
  const plain = 'Müller ¶ C:\\new  שלום 👩‍💻';
  expect(oneLine(plain)).toBe(plain);
  expect(lines([RAW, 'next'])).toBe(`${ESCAPED}\nnext`);
  expect(table([[RAW, 'x']])).toBe(`${ESCAPED}  x`);
});

test('JSON keeps its values', () => {
  const value = { [RAW]: `\\${RAW}` };
  const json = printable(JSON.stringify(value, null, 2));
  expect([json, JSON.parse(json)]).toEqual([`{\n  "${ESCAPED}": "\\\\${ESCAPED}"\n}`, value]);
});

test("an error's message cannot begin a line of its own", () => {
  expect(errorText(new Error(RAW))).toBe(ESCAPED);
  expect(errorText(new UsageError('first\nsecond\u009b'))).toBe('first\n  second\\u009b');
});

test("a worker's log line is JSON without a raw control", () => {
  const line = logOf((logger) => logger.warn({ [RAW]: RAW }, RAW));
  expect(line).toMatch(/^[ -~]+\n$/);
  expect(JSON.parse(line)).toMatchObject({ [RAW]: RAW, msg: RAW });
});

test("dev's log line is short text without a raw control", () => {
  const meta = { submissionId: 'one', runId: 'r', taskQueue: 'q', field: RAW, [RAW]: 1 };
  expect(logOf((logger) => logger.warn(meta, RAW), readableLog).replace(/^\[\d\d:\d\d:\d\d\] /, '')).toBe(
    `WARN: one: ${ESCAPED} {"field":"${ESCAPED}","${ESCAPED}":1}\n`,
  );
});

test("dev's log has the stack of an unexpected exception only", () => {
  const log = (error) => logOf((logger) => logger.warn({ error }, 'Activity failed'), readableLog);
  const failure = (cause) => ApplicationFailure.create({ message: 'No\nWARN: forged', cause });
  expect(log(new TypeError('Oops'))).toMatch(/Activity failed: Oops *\n {4}at .*printable\.test/);
  expect(log(failure(new TypeError('Oops')))).toMatch(/Oops *\n {4}at .*printable\.test/);
  expect(log(failure())).toMatch(/^[^\n]*Activity failed: No\\nWARN: forged *\n$/);
});
