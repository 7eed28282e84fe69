import { expect, test } from 'vitest';
import { expectError, expectWarning, failureOf, load, withForm } from './support';

const URL = 'https://chat.example.com/hooks/s3cr3t?sig=a%2Fb';
const withAlerts = (text) => `${withForm()}alerts: ${text}\n`;

test('alerts are off by default, with a delay of a minute', async () => {
  expect((await load(withForm())).alerts).toEqual({ webhook: undefined, delayMs: 60_000 });
});

test('the webhook stays as written, and may come from a variable that may be empty', async () => {
  const text = withAlerts("{ webhook: '${HOOK:}', delay: 0 }");
  expect((await load(text, { HOOK: `${URL}\n` })).alerts).toEqual({ webhook: URL, delayMs: 0 });
  expect((await load(text)).alerts.webhook).toBeUndefined();
});

test('a misspelt key is an error, and a key of another program only a warning', async () => {
  await expectError(withAlerts(`\n  webook: ${URL}`), 'webook', /Did you mean "webhook"/);
  await expectError(withAlerts('\n  delay: 60'), 'delay', /a duration with its unit/);
  await expectWarning(withAlerts('\n  mailTo: it@example.com'), 'mailTo', /skipped/);
});

test.each([
  URL,
  `{ ${URL} }`,
  `\n  - ${URL}`,
  `\n  webhook: [${URL}]`,
  `\n  webhook: "${URL}`,
  `\n  webhook: ${URL} x`,
  `\n  webhook: ${URL.replace('https://', '')}`,
  `\n  webhook: ${URL.replace('//', '//user:password@')}`,
  `\n  webhook:${URL}`,
  `\n  delay: ${URL}`,
])('no message repeats the URL in "alerts: %s"', async (text) => {
  const loading = load(withAlerts(text));
  const problems = await loading.then(
    ({ notices }) => notices,
    async () => (await failureOf(loading)).problems,
  );
  expect(problems).not.toEqual([]);
  expect(JSON.stringify(problems)).not.toContain('s3cr3t');
});
