// What `check` warns of because it can never work, and the near cases that it must leave alone.
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { scheduleZoneOf } from '../../config/schedule-zone';
import { EXAMPLE, expectWarning, indent, lineOf, load, withForm, withSource } from './support';

const MASK = 'sourceSpecific: {mask: ORDER}';
const expectNothing = async (text) => expect((await load(text)).notices).toEqual([]);
const withSection = (lines, before = '') =>
  `${before}${withSource(MASK)}section:\n  sections:\n    - name: orders\n      caption: Orders\n${indent(lines, 6)}\n`;

describe('a condition', () => {
  const withCondition = (source) => withForm(`folderName: x\nconditions:\n  - expression: '${source}'`);

  test.each([
    ['DAYS <= 30', /is not a template, so every submission is rejected/],
    ['A', /is not a template/],
    ['#{A > 1}', /is not a template/],
    ['{gt A 1}', /is not a template/],
    ['{{A}} <= 30', /can never give "true"/],
    ['{{gt A 1}} && {{lt A 9}}', /can never give "true"/],
    ['{{#if A}}yes{{else}}no{{/if}}', /can never give "true"/],
  ])('%s never holds', (source, message) => expectWarning(withCondition(source), 'expression', message));

  test.each([
    '{{lte A 30}}',
    ' {{{A}}} ',
    'true',
    'false',
    '{{#if A}} TRUE {{else}}no{{/if}}',
    '{{#if A}}{{gt B 1}}{{else if B}}false{{^}}true{{/if}}',
    '{{^A}}true{{/A}}',
    '{{!-- }} --}}{{! it\'\'s so }}{{eq A "}} x"}}',
  ])('%s can hold', (source) => expectNothing(withCondition(source)));
});

describe('a page condition', () => {
  const withPage = (operand1, operator, operand2) =>
    `application: {customFields: [SITE]}\n${withForm(
      undefined,
      `dialog:
  pages:
    - fields:
        - {name: KIND, type: Radio, items: [email, letter, "10"]}
        - {name: AGREE, type: Checkbox, items: [terms]}
        - {name: CITY, type: Combobox, items: [Linz]}
        - {name: email}
    - conditions:
        - operator: ${operator}
          operand1: '${operand1}'
          operand2: '${operand2}'`,
    )}`;

  test.each([
    ['KIDN', 'IS', 'letter', 'operand1', /No field is named "KIDN".*Did you mean "KIND"/],
    ['KIDN', 'IS', 'email', 'operand1', /No field is named "KIDN".*Did you mean "KIND"/],
    ['letter', 'IS_NOT', 'kind', 'operand2', /No field is named "kind".*Did you mean "KIND"/],
    ['DEPARTMENT', 'IS', '', 'operand1', /No field is named "DEPARTMENT".*customFields/],
    ['ORIGIN_STATE', 'IS', 'open', 'operand1', /No field is named "ORIGIN_STATE"/],
    ['KIND', 'IS', 'Letter', 'operand2', /"Letter" is not among the items of "KIND".*never holds/],
    ['AGREE', 'CONTAINS_NOT', 'privacy', 'operand2', /always holds/],
  ])('%s %s %s decides nothing', (left, operator, right, part, message) =>
    expectWarning(withPage(left, operator, right), part, message),
  );

  test.each([
    ['KIND', 'IS', 'email'],
    ['letter', 'IS', 'KIND'],
    ['KIND', 'IS', '10.0'],
    ['KIND', 'IS_NOT', ''],
    ['KIND', 'CONTAINS', 'lett'],
    ['AGREE', 'IS', 'true'],
    ['CITY', 'IS', 'Graz'],
    ['SITE', 'IS', 'north'],
    ['PORTRAIT_USER_ROLE', 'IS', 'ADMIN'],
  ])('%s %s %s is sound', (...condition) => expectNothing(withPage(...condition)));
});

describe('a default', () => {
  const withField = (field) => withForm(undefined, `dialog:\n  pages:\n    - fields:\n        - {name: A, ${field}}`);

  test.each([
    ['type: DatePicker, defaultValue: today', /"A" refuses its own defaultValue.*"today"/],
    ['type: DatePicker, defaultValue: "2026-02-30"', /refuses its own defaultValue/],
    ['type: Number, defaultValue: many', /"many"/],
    ['type: Radio, items: [S, L], defaultValue: M', /not one of its choices/],
    ['type: Checkbox, items: [a, b], defaultValue: [a, c]', /"c"/],
    ['defaultValue: "12", options: {inputMask: "9999"}', /does not fit the format/],
  ])('%s is refused', (field, message) => expectWarning(withField(field), 'defaultValue', message));

  test.each([
    'type: DatePicker, defaultValue: "2026-03-09"',
    'type: DatePicker, defaultValue: ""',
    'type: Number, defaultValue: 0',
    'type: Checkbox, items: [a], defaultValue: false',
    'type: Combobox, items: [S], defaultValue: M',
    'defaultValue: "0123", options: {inputMask: "9999"}',
  ])('%s is taken', (field) => expectNothing(withField(field)));

  test('is read in the locale', async () => {
    const text = withField('type: Number, defaultValue: "1.234,5"');
    await expectNothing(`application: {locale: de}\n${text}`);
  });

  test('from the environment is not repeated', async () => {
    const { notices } = await load(withField('type: Number, defaultValue: "${SECRET}"'), { SECRET: 'hunter2' });
    expect(notices).toMatchObject([{ message: expect.stringMatching(/own defaultValue[^2]*$/) }]);
  });
});

describe('a name that nothing has', () => {
  test.each([
    [withForm('folderName: "{{PORTRAIT_USER_MAIL}}"'), '_MAIL', /Did you mean "PORTRAIT_USER_EMAIL"/],
    [withForm('folderName: x\nconditions:\n  - expression: "{{gt DAYS 1}}"'), 'DAYS', /Nothing defines "DAYS"/],
    [withForm('folderName: x\nmapping:\n  exclude:\n    - A\n    - b'), '- b', /exclude names "b".*Did you mean "B"/],
    [withSection('push:\n  bodySection: "{{totlCount}} new"'), 'totl', /Did you mean "totalCount"/],
    [withSection('push:\n  titleSection: "{{VENDOR}}"'), 'VENDOR', /Only the texts for a single item/],
    [
      withSection('visibleWhen:\n  SITE: Stie', 'application: {customFields: [site]}\n'),
      'Stie',
      /not in application.customFields.*Did you mean "site"/,
    ],
  ])('case %#', expectWarning);

  test('an entry can have any field, and a user too while none is listed', () =>
    expectNothing(withSection('visibleWhen: {SITE: site}\npush: {bodySingleItem: "New expense from ({{VENNAME}})"}')));
});

describe('runAt', () => {
  const at = (time, zone) => {
    // Countries change their rules, so the year is one that has passed.
    vi.useFakeTimers({ toFake: ['Date'], now: new Date('2024-01-15') });
    onTestFinished(() => vi.useRealTimers());
    return `application:\n  timeZone: ${zone}\n${withSource(`${MASK}\nrunAt: '${time}'`)}`;
  };

  test.each([
    ['PST', /Temporal has no time zone "PST", so runAt counts in America\/Los_Angeles/],
    ['bst', /counts in Asia\/Dhaka/],
    ['SystemV/AST4', /gets no Schedule/],
  ])('in %s', (zone, message) => expectWarning(at('07:00', zone), 'timeZone', message));

  test.each([
    ['02:30', 'Europe/Vienna', /"02:30" is skipped.*not read on that day, and comes twice/],
    ['02:00', 'America/New_York', /is skipped[^,]*, so the source is not read on that day\./],
    ['01:15', 'America/New_York', /"01:15" comes twice/],
    ['00:00', 'America/Santiago', /is skipped/],
  ])('%s in %s meets a clock change', (time, zone, message) => expectWarning(at(time, zone), 'runAt', message));

  test.each([
    ['03:00', 'Europe/Vienna'],
    ['01:59', 'CET'],
    ['02:30', 'UTC'],
    ['02:30', 'asia/kolkata'],
    ['07:00', 'US/Pacific'],
  ])('%s in %s is sound', (time, zone) => expectNothing(at(time, zone)));

  test('a zone that only templates use needs no name in Temporal', () =>
    expectNothing(`application: {timeZone: PST}\n${withSource(`${MASK}\nrunInterval: 60`)}`));

  test.each([
    ['Europe/Kyiv', 'Europe/Kyiv'],
    ['us/pacific', 'America/Los_Angeles'],
    ['JST', 'Asia/Tokyo'],
  ])('Temporal is given %s as %s', (zone, name) => expect(scheduleZoneOf(zone)).toBe(name));
});

describe('runDelay', () => {
  const delayOf = async (lines) => (await load(withSource(`${MASK}\n${lines}`))).sources.get('orders').runDelayMs;

  test.each([
    ['runInterval: 3600\nrunDelay: 2', 2_000],
    ['runInterval: 3600', 0],
    ['runAt: "07:00"\nrun-delay: 5m', 300_000],
    ['runDelay: 0', 0],
    ['runInterval: 0\nrunDelay: 2', undefined],
    ['', undefined],
  ])('%j gives %s', async (lines, delay) => expect(await delayOf(lines)).toBe(delay));

  test.each(['-1', 'soon', '[2]'])('%s, which 0.1.0 ignored, still loads', (delay) =>
    expectWarning(withSource(`${MASK}\nrunInterval: 60\nrunDelay: ${delay}`), 'runDelay', /runDelay is ignored/),
  );
});

describe('addressToLatLng without a geocoder', () => {
  const PROCESSOR = 'fieldProcessor: [{field: GEO, value: "{{addressToLatLng A}}"}]';

  test.each([
    withSource(`${MASK}\n${PROCESSOR}`),
    withSource(`${MASK}\nmaps:\n  - name: SITE\n    type: table\n    ${PROCESSOR}`),
    `application: {geocoding: {provider: Google}}\n${withSource(`${MASK}\n${PROCESSOR}`)}`,
  ])('is a warning in case %#', async (text) => {
    expect((await load(text)).notices.filter(({ severity }) => severity === 'warning')).toMatchObject([
      { line: lineOf(text, 'addressToLatLng'), message: expect.stringContaining('gives nothing without a service') },
    ]);
  });

  test.each(['', 'application: {geocoding: {url: "https://geo.example.com"}}\n'])(
    'never works in a notification, after %j',
    (before) =>
      expectWarning(
        withSection('push: {bodySingleItem: "{{addressToLatLng A}}"}', before),
        'addressTo',
        /notification cannot/,
      ),
  );

  test("leaves the forms beside Portrait's own settings", async () => {
    const text = EXAMPLE.replace('application:', 'application:\n  geocoding: {enabled: true}').replace(
      "'{{AMOUNT}}'",
      "'{{addressToLatLng VENDOR}}'",
    );
    const { forms, notices } = await load(text);
    expect(forms.has('newExpense')).toBe(true);
    expect(notices).toContainEqual(
      expect.objectContaining({ severity: 'warning', line: lineOf(text, 'addressToLatLng') }),
    );
  });
});

test.each([
  ['', 'titleSection', 'Orders'],
  ['', 'bodySingleItem', 'Orders - Tea created'],
  ['group: ""', 'titleSingleItem', 'Orders'],
  ['push: {titleSection: "{{ sectionGroup }}: {{sectionName}}"}', 'titleSection', 'Orders'],
  ['group: Sales', 'titleSection', 'Sales - Orders'],
])('a section with %j has the %s "%s"', async (lines, key, text) => {
  const { push, group } = (await load(withSection(lines))).sections.get('orders');
  const fields = { sectionGroup: group, sectionName: 'Orders', name: 'Tea', actionType: 'created' };
  expect(await push[key].render(fields)).toBe(text);
});
