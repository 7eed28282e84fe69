import { describe, expect, test } from 'vitest';
import { CONNECTION, expectError, expectWarning, load, loadForm, meaningOf, withForm, withSource } from '../support';
import { forms, ON_SUBMIT, saved } from './support';

const SOURCE = withSource('sourceSpecific.mask: ORDER');

describe('dotted, indexed and kebab-case keys', () => {
  test.each([
    'application.locale: de',
    'application.locale: de\napplication:\n  timeZone: UTC',
    'application:\n  time-zone: UTC\nApplication.LOCALE: de',
    'application[locale]: de',
  ])('%j sets the locale', async (text) => {
    expect(await load(text)).toMatchObject({ application: { locale: 'de' }, notices: [] });
  });

  test.each(['folder-name', 'folder_name', 'FolderName', 'foldername', 'FOLDER_NAME'])(
    '%s is folderName',
    async (key) => {
      expect((await loadForm(withForm(`${key}: Order`))).onSubmit.folderName.source).toBe('Order');
    },
  );

  test('a flat file means the same as a nested one', async () => {
    const nested = withForm(
      'folderName: x\nindex: []\nseverity: {reindex: error}\nfieldProcessor: [{field: A, value: a}, {field: B, value: b}]',
      'role: [HR, IT]',
    );
    const flat = `${CONNECTION}forms.form[0].id: order
forms.form[0].role[1]: IT
forms.form[0].role[0]: HR
forms.form[0].on-submit: { ${ON_SUBMIT} }
forms:
  form[0].onSubmit.severity.reindex: error
  form.0.on_submit:
    field-processor[0]: { field: A, value: a }
    field-processor[1].field: B
    field-processor[1].value: b
submissions.hold-for: 30d
`;
    expect(meaningOf(await load(flat))).toEqual(meaningOf(await load(nested)));
  });

  test("names in a user's own map stay as they are written", async () => {
    const config = await load(`${SOURCE}
sharedStore: { a.b: 1, max-count: 2, maxCount: 3, 'x[0]': 4 }
shared-store.limit: 5
section.sections:
  - name: orders
    visible-when: { PARTNER.CITY: city, COST-CENTER: cost }
    visibleWhen.ITEMS.SKU: sku
forms.form:
  - id: order
    onSubmit: { ${ON_SUBMIT} }
    dialog: { pages: [{ fields: [{ name: A.B, type: Hidden, defaultValue: { c.d: 1 } }] }] }
`);
    expect(config.sharedStore).toEqual({ 'a.b': 1, 'max-count': 2, maxCount: 3, 'x[0]': 4, limit: 5 });
    const pairs = config.sections.get('orders').visibleWhen;
    expect(pairs.map(({ entryField }) => entryField)).toEqual(['PARTNER.CITY', 'COST-CENTER', 'ITEMS.SKU']);
    expect(config.forms.get('order').dialog.pages[0].fields[0]).toMatchObject({
      name: 'A.B',
      defaultValue: { 'c.d': 1 },
    });
  });

  test('own keys win over merged ones in any spelling', async () => {
    const base = `base: &base { onSubmit: { ${ON_SUBMIT}, mask: A } }`;
    const form = await loadForm(`${CONNECTION}${base}\nforms:\n- { <<: *base, id: order, on-submit.folder-name: own }`);
    expect([form.onSubmit.folderName.source, form.onSubmit.mask]).toEqual(['own', 'A']);
  });

  test('of a setting that is written twice the later counts, with a warning', async () => {
    const text = 'application: { locale: fr }\napplication.locale: de';
    expect((await load(text)).application.locale).toBe('de');
    await expectWarning(text, 'application.locale', /also set on line 1/);
  });

  test('keys that clash in a part that Pilcrow skips do no harm', async () => {
    const { notices } = await load(
      'logging.level: INFO\nlogging.level.root: WARN\nx[3]: 1\napplication.a: 1\napplication.a.b: 2',
    );
    expect(notices.map(({ severity }) => severity)).toEqual(['notice', 'notice']);
  });

  test.each([
    ['submissions:\n  holdFor: 1d\nsubmissions.max-attempts: many', 'many', /max-attempts must be a whole number/],
    [withForm(undefined, 'onSubmit.folder-nmae: y'), 'nmae', /Did you mean "folderName"/],
    [withForm(undefined, 'onSubmit.folder-name: y'), 'folder-name', /repeats "folderName"/],
    [withForm(undefined, 'role[1]: ADMIN'), 'role[1]', /lacks its entry \[0\]/],
    [withForm(undefined, 'role: ADMIN\nROLE: USER'), 'ROLE', /repeats "role"/],
    [withForm(undefined, 'role: [ADMIN]\nrole[0]: USER'), 'role: [', /given twice/],
    [withForm(undefined, 'role.name: ADMIN'), 'role.name', /must be a list/],
    [withForm(undefined, 'onSubmitt.within: ¶A'), 'onSubmitt', /"within" seems to restrict access/],
    [`${CONNECTION}${forms('a')}forms.form: []`, 'forms.form', /repeats "form"/],
  ])('a mistake keeps its line: %#', (text, part, message) => expectError(text, part, message));

  test('a guard holds in each spelling', async () => {
    const text = withForm(undefined, "onSubmit.conditions[0].expression: '{{eq 1 2}}'\nRoles[0]: HR");
    const { roles, onSubmit } = await loadForm(text);
    expect([roles, onSubmit.conditions.map(({ expression }) => expression.source)]).toEqual([['HR'], ['{{eq 1 2}}']]);
  });
});

describe("Portrait's layout", () => {
  test('a list may stand directly under section, forms, sources and connections', async () => {
    const nested = `${SOURCE}${forms('a')}section:\n  sections:\n    - name: orders\n`;
    const direct = nested.replace(/^ {2}(connection|source|form|sections):\n/gm, '');
    expect(meaningOf(await load(direct))).toEqual(meaningOf(await load(nested)));
    expect([...(await load(`${SOURCE}section[0].name: orders`)).sections.keys()]).toEqual(['orders']);
  });

  test.each([
    'section:\n- { name: portrait-users, type: list, columns: [{ key: id }] }',
    "section:\n- { name: portrait-users, push: { titleSection: '{{broken' } }",
    'application.application-constants.reservedUserSection: benutzer\nsection:\n- name: benutzer',
  ])('the list of users is skipped: %j', async (text) => {
    const { sections, notices } = await load(SOURCE + text);
    expect(sections.size).toBe(0);
    expect(notices).toMatchObject([{ severity: 'notice', message: expect.stringMatching(/Portrait's users/) }]);
  });

  test('so is a view without a source', () =>
    expectWarning(`${SOURCE}section:\n- { name: tickets, columns: [] }`, 'tickets', /no source has this id/));

  const dialog = (message) => JSON.stringify({ successMessage: message });
  const messageOf = async (files) => (await saved(files).load()).forms.get('order').dialog.successMessage;

  test.each([
    ['config/application.yml', 'config/forms/order.json', 'config/forms/order.json'],
    ['config/application.yml', 'file:./forms/order.json', 'forms/order.json'],
    ['config/prod/application.yml', '.\\config\\order.json', 'config/order.json'],
  ])('%s finds the dialog %s', async (main, written, file) => {
    expect(await messageOf({ [main]: withForm(undefined, `dialog: ${written}`), [file]: dialog('found') })).toBe(
      'found',
    );
  });

  test('a dialog beside the configuration comes first', async () => {
    const main = withForm(undefined, 'dialog: a.json');
    expect(
      await messageOf({ 'config/application.yml': main, 'a.json': dialog('up'), 'config/a.json': dialog('beside') }),
    ).toBe('beside');
  });

  test('an imported file finds a dialog beside itself', async () => {
    const files = {
      'a.yml': 'spring.config.import: hr/forms.yml',
      'hr/forms.yml': withForm(undefined, 'dialog: a.json'),
    };
    expect(await messageOf({ ...files, 'hr/a.json': dialog('hr') })).toBe('hr');
  });
});
