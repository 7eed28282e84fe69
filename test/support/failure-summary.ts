// A CI may keep only the end of the output, where Vitest's own report has room for one failure at best.
import { relative } from 'node:path';
import { stripVTControlCharacters } from 'node:util';

const MAX_LINES = 48;
const MAX_WIDTH = 200;

/** The message, its causes, the place and the lines of the diff that differ, the most telling first. */
function linesOf(error) {
  const [message, ...more] = String(error?.message ?? error).split('\n');
  const frame = error?.stacks?.find(({ file }) => !/node_modules|^node:/.test(file));
  const diff = stripVTControlCharacters(error?.diff ?? '').split('\n');
  return [
    message,
    ...(error?.cause ? [`Caused by: ${linesOf(error.cause)[0]}`] : []),
    ...(frame ? [`at ${relative('.', frame.file)}:${frame.line}`] : []),
    ...more,
    ...diff.filter((line) => /^[+-] /.test(line)),
  ].filter((line) => line.trim() !== '');
}

function failuresIn(module) {
  const file = relative('.', module.moduleId);
  const failure = (title, errors) => (errors?.length ? [{ title, lines: errors.flatMap(linesOf) }] : []);
  const tests = [...module.children.allTests()];
  const failedTests = tests.filter((test) => test.result().state === 'failed');
  // Vitest's error about a crashed worker does not say which file it ran.
  const isUnfinished = ['queued', 'pending'].includes(module.state());
  return [
    ...failure(file, isUnfinished ? ['Its process ended before its tests did.'] : module.errors()),
    ...[...module.children.allSuites()].flatMap((suite) => failure(`${file} > ${suite.fullName}`, suite.errors())),
    ...failedTests.flatMap((test) => failure(`${file} > ${test.fullName}`, test.result().errors)),
  ];
}

/** A reporter that ends a failed run with a list of all that failed, short enough for one screen. */
export default class FailureSummary {
  onTestRunEnd(modules, unhandledErrors) {
    const failures = [
      ...unhandledErrors.map((error) => ({
        title: `Unhandled error${error.VITEST_TEST_PATH ? ` in ${relative('.', error.VITEST_TEST_PATH)}` : ''}`,
        lines: linesOf(error),
      })),
      ...modules.flatMap(failuresIn),
    ];
    if (failures.length === 0) return;
    const shown = failures.slice(0, MAX_LINES / 2);
    const linesEach = Math.floor(MAX_LINES / shown.length) - 1;
    const summary = [
      `Failures: ${failures.length}${shown.length < failures.length ? `, of which the first ${shown.length} follow` : ''}`,
      ...shown.flatMap(({ title, lines }) => [
        `FAIL ${title}`,
        ...lines.slice(0, linesEach).map((line) => `  ${line}`),
      ]),
    ];
    console.log(summary.map((line) => stripVTControlCharacters(line).slice(0, MAX_WIDTH)).join('\n'));
  }
}
