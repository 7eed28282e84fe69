import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { generateVAPIDKeys } from 'web-push';
import { createPushSender } from '../../adapters/push';
import { checkPushKeys } from '../../diagnostics/check-push-keys';
import { CONNECTION, expectWarning, load, temporaryFolder } from '../config/support';
import { runCli } from '../support/cli';

const withSubject = (subject) => `${CONNECTION}application:\n  push:\n    push_service_subject: ${subject}\n`;

test.each([
  ['http://portal.example.com', 'https://portal.example.com'],
  ['HTTP://portal.example.com:8080/contact', 'https://portal.example.com:8080/contact'],
  ['http://192.0.2.7', 'https://192.0.2.7'],
])('the subject %s loads with a warning, and can be signed', async (written, sent) => {
  await expectWarning(withSubject(written), 'push_service_subject', /sent with https:/);
  const { push } = (await load(withSubject(written))).application;
  expect(push).toMatchObject({ enabled: true, subject: sent });
  await createPushSender(push, generateVAPIDKeys()).close();
});

test('check refuses the keys that would stop a worker, and creates none', async () => {
  const folder = temporaryFolder();
  const text = withSubject('mailto:it@example.com');
  expect(await checkPushKeys({ ...(await load(text)), folder }, 'pilcrow.yml')).toEqual([]);
  expect(readdirSync(folder)).toEqual([]);

  writeFileSync(join(folder, 'pilcrow.yml'), text);
  writeFileSync(join(folder, 'vapid_private_key'), 'no key');
  expect(await runCli(['check'], { cwd: folder })).toEqual({
    code: 2,
    stdout: expect.stringContaining('pilcrow.yml has push keys that do not work.'),
    stderr: expect.stringContaining('vapid_private_key is not a P-256 private key'),
  });
  expect(await checkPushKeys({ ...(await load(CONNECTION)), folder }, 'pilcrow.yml')).toEqual([]);
});
