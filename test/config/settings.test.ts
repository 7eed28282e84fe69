import { describe, expect, test } from 'vitest';
import { loadConfig } from '../../config';
import {
  CONNECTION,
  EXAMPLE_FILE,
  expectError,
  expectWarning,
  failureOf,
  indent,
  load,
  loadForm,
  withForm,
} from './support';

const push = (lines) => `application:\n  push:\n${indent(lines, 4)}\n`;
const SUBJECT = 'push_service_subject: mailto:it@example.com';

test('the example loads without a notice, and the defaults are filled in', async () => {
  const config = await loadConfig(EXAMPLE_FILE, { env: {} });
  expect(config.notices).toEqual([]);
  expect(config.files).toEqual([EXAMPLE_FILE]);
  expect([...config.forms.keys()]).toEqual([
    'newExpense',
    'editExpense',
    'closeExpense',
    'deleteExpense',
    'serviceCall',
  ]);
  expect(config.connections.get('archive')).toEqual({
    id: 'archive',
    url: 'http://127.0.0.1:9090/ix-Sandbox',
    username: 'pilcrow',
    password: 'sandbox',
    timeoutMs: 5000,
    maxConcurrentRequests: 12,
    authentication: 'auto',
    sendClientInfo: true,
    decimalSeparator: '.',
    keepsUnreadableLines: false,
    upload: 'multipart',
  });
  expect(config.submissions).toEqual({
    holdForMs: 30 * 86_400_000,
    retryForMs: 86_400_000,
    maxRetryIntervalMs: 60_000,
    maxAttempts: 5,
    settleTimeMs: 15_000,
    parallelUploads: 12,
    maxAttachmentSize: 2 ** 31,
  });
});

describe('durations and sizes', () => {
  test.each([
    ['30d', 2_592_000_000],
    ['30 days', 2_592_000_000],
    ['500ms', 500],
    ['2s', 2000],
    ['1.5h', 5_400_000],
    ['1h 30m', 5_400_000],
    ['PT5M', 300_000],
    ['P1DT0.5S', 86_400_500],
    ['0', 0],
  ])('holdFor: %s', async (written, ms) => {
    expect((await load(`submissions:\n  holdFor: ${written}`)).submissions.holdForMs).toBe(ms);
  });

  test.each(['30', '-1d', 'P1M', 'P', '1 month', '1,5h', '2.000s', 'soon'])('holdFor: %s is refused', (written) =>
    expectError(`submissions:\n  holdFor: ${written}`, 'holdFor', /with its unit, such as 30d/),
  );

  test.each([
    ['1000', 1000],
    ['25 MB', 25_000_000],
    ['1.5gib', 1.5 * 2 ** 30],
  ])('maxAttachmentSize: %s', async (written, bytes) => {
    expect((await load(`submissions:\n  maxAttachmentSize: ${written}`)).submissions.maxAttachmentSize).toBe(bytes);
  });

  test.each(['retryFor: 0', 'maxAttempts: 0', 'parallelUploads: 2.5', 'maxAttachmentSize: 0'])(
    '%s is refused',
    (line) => expectError(`submissions:\n  ${line}`, line, /must be/),
  );
});

describe('application', () => {
  test("takes Java's spelling of a locale, and a time zone in any case", async () => {
    const { application } = await load('application:\n  locale: de_AT\n  timeZone: europe/vienna');
    expect(application).toMatchObject({ locale: 'de-AT', timeZone: 'Europe/Vienna' });
  });

  test.each(['locale: german', 'locale: de AT', 'timeZone: Europe/Wien', 'publicMode: maybe'])(
    '%s is refused',
    (line) => expectError(`application:\n  ${line}`, line, /must be/),
  );

  const geocoding = (lines) => `application:\n  geocoding:\n${indent(lines, 4)}\n`;

  test('geocoding has no default host', async () => {
    const config = await load(
      geocoding('url: https://geo.example.com/search') + withForm('folderName: "{{addressToLatLng A}}"'),
    );
    expect(config.application.geocoding).toEqual({
      provider: 'nominatim',
      url: 'https://geo.example.com/search',
      requestsPerSecond: 1,
      timeoutMs: 5000,
    });
  });

  test.each([
    ['provider: Google\napiKey: k', /lacks "url"/],
    ['provider: Google\nurl: https://geo.example.com', /lacks "apiKey"/],
    ['enabled: true\nvendor: other\ntoken: ${UNSET}', /no key "enabled"/],
    ['false', /must hold keys/],
  ])('geocoding with %j is skipped, until a template needs it', async (lines, message) => {
    const unused = await load(geocoding(lines) + withForm());
    expect(unused.application.geocoding).toBeUndefined();
    expect(unused.notices).toMatchObject([{ severity: 'notice', message: expect.stringMatching(message) }]);

    const error = await failureOf(load(geocoding(lines) + withForm('folderName: "{{addressToLatLng A}}"')));
    expect(error.message).toMatch(message);
    expect(error.message).toMatch(/Form "order": folderName uses addressToLatLng.*Correct application.geocoding/);
  });

  test('a declared custom field is a defined variable', async () => {
    const config = await load(`application:\n  customFields: [COST, SITE]\n${withForm('folderName: "{{COST}}"')}`);
    expect(config.notices).toEqual([]);
    expect(config.forms.get('order').customFields).toEqual(['COST', 'SITE']);
  });

  test('the shared store holds plain data', async () => {
    const { sharedStore } = await load(
      'sharedStore:\n  rate: 0.20\n  zip: 0123\n  on: true\n  __proto__: {a: [1, "2", null]}',
    );
    expect(JSON.stringify(sharedStore)).toBe('{"rate":0.2,"zip":"0123","on":true,"__proto__":{"a":[1,"2",null]}}');
  });
});

describe('push', () => {
  test('reads every setting, deplay included', async () => {
    const lines = `${SUBJECT}\nurgency: VERY_LOW\ndeplay: 500\nthreadPoolSize: 3\nallowedOrigins: [http://127.0.0.1:8080/]`;
    expect((await load(push(lines))).application.push).toEqual({
      enabled: true,
      subject: 'mailto:it@example.com',
      urgency: 'very-low',
      delayMs: 500,
      threadPoolSize: 3,
      allowedOrigins: ['http://127.0.0.1:8080'],
    });
  });

  test.each([CONNECTION, push('enabled: false\npush_service_subject: nonsense'), `${push(SUBJECT)}  publicMode: yes`])(
    'is off in %j',
    async (text) => expect((await load(text)).application.push.enabled).toBe(false),
  );

  test.each(['it@example.com', 'ftp://example.com', '"mailto: it@example.com"'])(
    'the subject %s is refused',
    (subject) => expectError(push(`push_service_subject: ${subject}`), 'subject', /mailto: or https:/),
  );

  test('needs a subject when enabled, and stays off without one', async () => {
    await expectError(push('enabled: true'), 'push', /need a push_service_subject/);
    await expectWarning(push('deplay: 2000'), 'push', /stay off without/);
  });

  test('a subject on localhost is a warning', () =>
    expectWarning(push('push_service_subject: https://localhost'), 'localhost', /Apple/));
});

test('a form has roles, conditions and a mapping', async () => {
  const lines = `folderName: x
condition:
  - expression: {{gt A 0}}
    errorMessage: Too little.
mapping:
  exclude: [B]
  fields:
    - field: TWICE
      formula: A * 2`;
  const { roles, onSubmit } = await loadForm(withForm(lines, 'role: ADMIN, CLERK'));
  expect(roles).toEqual(['ADMIN', 'CLERK']);
  expect(onSubmit.conditions).toMatchObject([{ expression: { source: '{{gt A 0}}' }, errorMessage: 'Too little.' }]);
  expect(onSubmit.mapping).toMatchObject({ inputFields: 'excludeSome', exclude: ['B'], fields: [{ field: 'TWICE' }] });
  expect(onSubmit.mapping.fields[0].formula.evaluate({ A: 4 })).toBe(8);
});

test('a whole application.yml loads, whatever its skipped parts hold', async () => {
  const config = await load(`spring:
  password: \${UNSET}
  password: !vault odd
application:
  name: \${UNSET}
${CONNECTION}    - id: erp
      type: SQL
      url: jdbc:sqlserver://\${UNSET}
sources:
  source:
    - id: staff
      conn: erp
      sourceType: sql
      fieldProcessor:
        - field: a
          value: {{unknown a}}-x
section:
  sections:
    - name: staff
      columns: [{label: Name}]
forms:
  form:
    - id: mail
      onSubmit:
        type: EMAIL
        to: \${UNSET}
      dialog: '{broken'
${withForm().split('form:\n')[1]}`);
  expect([...config.forms.keys(), ...config.connections.keys(), ...config.sources.keys()]).toEqual([
    'order',
    'archive',
  ]);
  expect(config.notices.map(({ severity, line }) => `${severity} ${line}`)).toEqual(
    [1, 13, 18, 26, 30].map((line) => `notice ${line}`),
  );
});
