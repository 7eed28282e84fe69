import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { packageFile } from '../../adapters/package-files';
import { withAdaptiveCard } from '../../adapters/webhook/teams';
import { REMEDIES, remedyFor } from '../../contract/remedies';
import { DAY, HOUR, idsFrom, MINUTE, simulate } from '../support/alerts';

const CODES = REMEDIES.flatMap(([codes]) => codes).filter((code) => code !== 'no-worker');
/** What Slack, Teams or Mattermost would turn into a mention, a link, an emoji, a list or emphasis. */
const MARKUP = /[<>&@#*~[\]{}|\\]|:\w+:|:\/\/|\w\.[a-z]|\b_|_\b|^\s*([-+]|\d+\.) |^ |[^\n]\n[^\n]|[^\n -~]/m;

function firstMessage(ids, status, code, step) {
  const world = simulate({ delayMs: 0 });
  world.hold(ids, status, code, step);
  return world.pass(0)[0];
}

test('the messages in the docs are the ones that are sent', () => {
  const world = simulate();
  const ids = idsFrom('order', 120);
  world.hold(ids, 'blocked', 'elo-access-denied');
  const [beginning] = world.pass(MINUTE);
  world.pass(HOUR, HOUR);
  world.release(ids.slice(2), 'filed');
  world.release(ids.slice(0, 2), 'abandoned');
  const [end] = world.pass(MINUTE);
  const page = readFileSync(packageFile('docs', 'alerts.md'), 'utf8').replace(/^>/gm, '').replace(/\s+/g, ' ');
  for (const { text } of [beginning, end]) expect(page).toContain(text.replace(/\s+/g, ' '));
});

test.each([
  ['waiting', 'elo-unreachable', /keeps trying by itself\. .* `pilcrow list --code elo-unreachable`\n/],
  ['blocked', 'elo-login-refused', /`pilcrow retry --status blocked --code elo-login-refused --step createFolder`/],
  ['blocked', 'elo-workflow-unconfirmed', /Look in ELO first.*`pilcrow retry ID`/],
  [
    'incomplete',
    'elo-script-error',
    /`pilcrow list --incomplete --code elo-script-error --step createFolder`.*`pilcrow retry ID`/,
  ],
])('%s with %s has its remedy and command', (status, code, command) => {
  const { text } = firstMessage(['a'], status, code);
  expect(text).toContain(remedyFor(code));
  expect(text).toMatch(command);
});

test('a skipped workflow start is not said to need just a retry', () => {
  const { text } = firstMessage(['a'], 'incomplete', 'skipped-by-operator', 'startEloWorkflow');
  expect(text).toMatch(/Look in ELO first.*`pilcrow retry ID`/);
});

test('a paused run is not said to be retried', () => {
  const { text } = firstMessage(['a'], 'waiting', 'paused', 'any');
  expect(text).toMatch(/^1 submission is waiting with `paused`/);
  expect(text).not.toContain('keeps trying');
});

test('no remedy or news holds markup', () => {
  const world = simulate({ holdForMs: DAY });
  const statuses = ['blocked', 'waiting', 'incomplete'];
  const ids = CODES.map((code, index) => `${statuses[index % 3]}/${code}`);
  for (const id of ids) world.hold([id], ...id.split('/'));
  const messages = world.pass(DAY, 12 * HOUR);
  world.release(ids, 'unknown');
  messages.push(...world.pass(MINUTE, MINUTE));
  expect(messages.flatMap(({ groups }) => groups)).toHaveLength(2 * ids.length + Math.ceil(ids.length / 3));
  for (const { text } of messages) expect(text).not.toMatch(MARKUP);
});

test('an id, whatever it holds, is whole in the groups and no markup in the text', () => {
  const pieces = ['<!channel>', '@all', '`', '*a*', '_a_', 'www.a.com', 'https://a', '[a](b)', ':a:', '~a', '\u202e'];
  const id = fc.array(fc.constantFrom(...pieces, 'a', '-', '/', ' ', '{{DATE(1)}}'), { minLength: 1, maxLength: 4 });
  fc.assert(
    fc.property(id, (parts) => {
      const { text, groups } = firstMessage([parts.join(''), 'plain_1'], 'blocked', 'elo-error');
      expect(groups[0].ids).toEqual([parts.join(''), 'plain_1']);
      expect(text).not.toMatch(MARKUP);
      expect(text).toMatch(/Ids: (`[\w/-]+`, `plain_1`|`plain_1` and 1 more)\./);
    }),
    { seed: 1, numRuns: 200 },
  );
});

test('nor does a code, step or task queue bring markup', () => {
  const world = simulate({ delayMs: 0, taskQueue: '`@all <!here>' });
  world.hold(['a'], 'blocked', '`<!channel>', '\n# @all');
  expect(world.pass(0)[0].text).not.toMatch(MARKUP);
});

test('a group has its count and at most 100 ids', () => {
  const ids = idsFrom('a', 150);
  expect(firstMessage(ids, 'blocked', 'elo-error').groups).toMatchObject([{ count: 150, ids: ids.slice(0, 100) }]);
});

test("the largest message stays within Slack's 4,000 characters and Teams' 28 KB", () => {
  const world = simulate({ taskQueue: 'q'.repeat(200), holdForMs: 2 * MINUTE });
  const longest = CODES.toSorted((a, b) => remedyFor(b).length + 3 * b.length - remedyFor(a).length - 3 * a.length);
  for (const [index, code] of longest.slice(0, 8).entries()) {
    const ids = [...idsFrom(`${index}`.padEnd(46, 'a'), 3), ...idsFrom(`${index}`.padEnd(175, '"'), 1000)];
    world.hold(ids, 'blocked', code, 'startEloWorkflow');
  }
  const messages = world.pass(MINUTE);
  expect(messages).toHaveLength(4);
  for (const message of messages) {
    expect(message.text.length).toBeLessThan(4_000);
    expect(Buffer.byteLength(JSON.stringify(withAdaptiveCard(message)))).toBeLessThan(28_000);
  }
});
