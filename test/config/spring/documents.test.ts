import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { watchConfig } from '../../../config';
import { CONNECTION, expectError, expectWarning, load, withForm } from '../support';
import { forms, saved } from './support';

const locale = (tag) => `application.locale: ${tag}\n`;
const importing = (location) => `spring.config.import: ${location}\n`;
const onProfile = (expression) => `---\nspring.config.activate.on-profile: ${expression}\n`;
const active = (profiles) => ({ SPRING_PROFILES_ACTIVE: profiles });

describe('documents', () => {
  test('forms after a --- are read', async () => {
    const config = await load(`---\n${CONNECTION}---\n---\n${forms('a')}...\n`);
    expect([[...config.forms.keys()], config.notices]).toEqual([['a'], []]);
  });

  test('mappings merge, later values win, and a key without a value erases no mapping', async () => {
    const config = await load(`application: { locale: fr, timeZone: UTC, push: { deplay: 1, urgency: high } }
sharedStore: { a: 1, rates: { Graz: 1, Linz: 2 }, tags: [x, y] }
---
application: { Locale: de, push.delay: 7 }
sharedStore: { rates: { Linz: 3 }, tags: [z] }
---
application:
`);
    expect(config.application).toMatchObject({ locale: 'de', timeZone: 'UTC', push: { delayMs: 7, urgency: 'high' } });
    expect(config.sharedStore).toEqual({ a: 1, rates: { Graz: 1, Linz: 3 }, tags: ['z'] });
  });

  test('a later list replaces an earlier one, with a warning of what is lost', async () => {
    const text = `${CONNECTION}${forms('a', 'b')}---\n${forms('b', 'c')}`;
    expect([...(await load(text)).forms.keys()]).toEqual(['b', 'c']);
    await expectWarning(text, '  form:', /replaces the one on line 9, which leaves out "a"\./);
  });

  test.each([
    [`${CONNECTION}---\n${locale('german')}`, 'german', /locale must be/],
    [`${CONNECTION}---\n- id: a`, 'id: a', /must hold keys/],
    [`${CONNECTION}${forms('a', 'b')}---\nforms.form[1].role: ADMIN`, 'ADMIN', /lacks its entry \[0\]/],
  ])('a mistake in a later one keeps its line: %#', (text, part, message) => expectError(text, part, message));
});

test('the main file may be a properties file, but not an empty one', async () => {
  const { sharedStore } = await saved({ 'a.PROPERTIES': 'sharedStore.a=null\nsharedStore.b 7' }).load();
  expect(sharedStore).toEqual({ a: 'null', b: 7 });
  expect(await saved({ 'a.properties': '# nothing' }).errors()).toEqual([expect.stringMatching(/is empty/)]);
});

describe('profiles', () => {
  test.each([
    ['prod', 'prod', true],
    ['prod', 'dev', false],
    ['prod', '', false],
    ['default', '', true],
    ['default', 'prod', false],
    ["'!prod'", '', true],
    ["'!prod'", 'eu, prod', false],
    ['dev, prod', 'prod', true],
    ['[dev, prod]', 'dev', true],
    ['prod & (eu | us)', 'us,prod', true],
    ['prod & (eu | us)', 'prod', false],
    ["'!(a | b) & c & !!d'", 'c,d', true],
  ])('on-profile: %s with %j is %s', async (expression, profiles, counts) => {
    const config = await load(`${CONNECTION}${onProfile(expression)}${locale('de')}`, active(profiles));
    expect(config.application.locale).toBe(counts ? 'de' : 'en');
  });

  test.each([
    ['spring.profiles.active: prod', {}, 'de'],
    ['spring: { profiles: { active: [eu, prod] } }', {}, 'de'],
    ['spring.profiles.active: prod', active('dev'), 'en'],
    ['spring.profiles.active: ${STAGE:dev}', { STAGE: 'prod' }, 'de'],
    ['spring.profiles.include: prod', active('dev'), 'de'],
    ['spring.profiles.default: prod', {}, 'de'],
    ['spring.profiles.group: { live: [eu], eu: "prod, live" }', active('live'), 'de'],
  ])('%s with %j', async (first, env, expected) => {
    for (const condition of [onProfile('prod'), '---\nspring:\n  profiles: prod\n']) {
      expect((await load(`${first}\n${condition}${locale('de')}`, env)).application.locale).toBe(expected);
    }
  });

  test('a document that is not active gets a notice, and nothing in it is read', async () => {
    const text = `${CONNECTION}${onProfile('prod')}${importing('nowhere.yml')}${locale('${UNSET}')}`;
    expect((await load(text)).notices).toMatchObject([{ severity: 'notice', line: 9 }]);
  });

  test.each(['Prod', 'prod.', 'ｐｒｏｄ'])('the profile %s is not prod, and a warning says so', async (profile) => {
    const { application, notices } = await load(onProfile('prod') + locale('de'), active(profile));
    expect(application.locale).toBe('en');
    expect(notices).toContainEqual(expect.objectContaining({ severity: 'warning', line: 2 }));
  });

  test('a document for a cloud platform counts there', async () => {
    const text = `spring.config.activate.on-cloud-platform: kubernetes\n${locale('de')}`;
    const env = { KUBERNETES_SERVICE_HOST: 'host', KUBERNETES_SERVICE_PORT: '443' };
    expect([(await load(text, env)).application.locale, (await load(text)).application.locale]).toEqual(['de', 'en']);
  });

  test.each([
    [onProfile('a & b | c'), 'a & b', /not a profile expression/],
    [onProfile('(a'), '(a', /not a profile expression/],
    [onProfile('!prod'), '!prod', /single quotes/],
    ['spring.config.activate: dev', 'dev', /only the keys on-profile/],
    ['spring.config.activate.on-profiles: a', 'profiles', /only the keys on-profile/],
    [`${onProfile('default')}spring.profiles.active: a`, 'active', /cannot stand in a document/],
    ['spring.profiles.active: ../a', 'active', /must name profiles/],
    ['spring:\n  config: {}\n  config:\n    import: a.yml', 'config:', /is repeated/],
  ])('%j is an error', (text, part, message) => expectError(text, part, message));

  test("a profile's file overrides the main one and its imports, and the last profile wins", async () => {
    const files = {
      'application.yml': importing('more.yml') + locale('fr'),
      'more.yml': locale('it'),
      'application-prod.yml': locale('de'),
      'application-eu.yaml': locale('es'),
      'application-nl.properties': 'application.locale=nl',
    };
    const locales = await Promise.all(
      ['', 'prod', 'prod,eu', 'eu,prod', 'nl'].map((one) => saved(files, active(one)).locale()),
    );
    expect(locales).toEqual(['it', 'de', 'es', 'de', 'nl']);
  });
});

describe('imports', () => {
  test.each([
    ['application.yml', 'file:./forms.yml', 'forms.yml'],
    ['application.yml', '[optional:file:none.yml, "sub/forms.yaml"]', 'sub/forms.yaml'],
    ['config/application.yml', 'file:./config/forms.yml', 'config/forms.yml'],
    ['config/application.yml', 'file:./forms.yml', 'config/forms.yml'],
    ['application.yml', 'optional:none.yml, file:forms[.yml]', 'forms'],
    ['application.yml', 'file:./more/', 'more/application.yml'],
    ['application.yml', 'file:./more/*/forms.yml', 'more/hr/forms.yml'],
    ['application.yml', 'file:${DIR:sub}/forms.yml', 'sub/forms.yml'],
    ['application.yml', 'classpath:/forms.yml', 'forms.yml'],
  ])('%s imports %s', async (main, location, file) => {
    const files = saved({ [main]: importing(location) + CONNECTION, [file]: forms('a') });
    expect([await files.formIds(), await files.notices()]).toEqual([['a'], []]);
  });

  test('an import overrides its document, a later import an earlier, and the next document both', async () => {
    const store = (name, ...keys) => `sharedStore: { ${keys.map((key) => `${key}: ${name}`)} }\n`;
    const files = {
      'main.yml': `${store('main', 'a', 'b', 'c', 'd', 'e')}${importing('one.yml, two.yml')}---\n${store('next', 'e')}`,
      'one.yml': store('one', 'b', 'c', 'd', 'e'),
      'two.yml': store('two', 'c', 'd', 'e'),
      'one-prod.yml': store('prod', 'd', 'e'),
    };
    const { sharedStore } = await saved(files, active('prod')).load();
    expect(sharedStore).toEqual({ a: 'main', b: 'one', c: 'two', d: 'prod', e: 'next' });
  });

  test('files that import each other are read once', async () => {
    const files = { 'a.yml': importing('b.yml, a.yml') + locale('fr'), 'b.yml': importing('./a.yml') + locale('de') };
    expect(await saved(files).locale()).toBe('de');
  });

  test('an imported file can choose the profile', async () => {
    const files = { 'a.yml': importing('b.yml'), 'b.yml': 'spring.profiles.active: prod', 'a-prod.yml': locale('de') };
    expect(await saved(files).locale()).toBe('de');
  });

  test.each([
    [
      'optional:file:.env[.properties]',
      '.env',
      '# secrets\nELO_PASSWORD = a\\u00e4\\\n   ${b:c}\n',
      'ELO_PASSWORD',
      'aäc',
    ],
    ['configtree:secrets/', 'secrets/elo/password', 'a${b}\n', 'elo.password', 'a${b}'],
  ])('a password comes from %s', async (location, file, text, name, password) => {
    const files = saved({ 'a.yml': importing(location) + CONNECTION.replace('hunter2', `\${${name}}`), [file]: text });
    expect((await files.load()).connections.get('archive').password).toBe(password);
    expect(await files.notices()).toEqual([]);
  });

  test.each([
    ['file:none.yml', /^a\.yml:2: .*"none\.yml", which does not exist/],
    ['classpath:forms.yml', /^a\.yml:2: .*classpath/],
    ['configserver:https://user:hunter2@config.example.com', /^a\.yml:2: .*"configserver:", which could hold forms/],
    ['file:${SECRET}.yml', /^a\.yml:2: .*names a file, which/],
    ['b.json', /^a\.yml:2: .*must end in \.yml/],
    ['optional:wrong.yml', /^wrong\.yml:2: locale must be/],
    ['broken.yml', /^broken\.yml:2: .*not with tabs/],
    ['wrong.properties', /^wrong\.properties:3: locale must be/],
  ])('%s is an error', async (location, message) => {
    const others = {
      'b.json': '{}',
      'wrong.yml': `\n${locale('german')}`,
      'broken.yml': 'a:\n\tb: 1',
      'wrong.properties': 'a=1\n#---\napplication.locale:german',
    };
    const errors = await saved({ 'a.yml': `\n${importing(location)}`, ...others }, { SECRET: 'hunter2' }).errors();
    expect(errors).toEqual([expect.stringMatching(message)]);
    expect(errors[0]).not.toContain('hunter2');
  });

  test.each(['optional:configserver:https://config.example.com', 'vault://secret/portrait'])(
    '%s is a warning',
    (location) => expectWarning(importing(location), 'import', /cannot import/),
  );
});

test('a watcher notices a change in every file that was read or looked for', async () => {
  const main = importing('[forms.yml, optional:local.yml, "optional:more/*/"]');
  const { save, folder, load } = saved({ 'a.yml': main, 'forms.yml': withForm() + locale('fr') });
  const seen = [];
  const watcher = watchConfig(await load(), {
    env: {},
    intervalMs: 3_600_000,
    settleMs: 1,
    onChange: ({ application }) => void seen.push(application.locale),
    onInvalid: (error) => seen.push(error.message.replace(`${folder}/`, '')),
  });
  onTestFinished(() => watcher.close());
  for (const change of [
    () => {},
    () => save('forms.yml', withForm() + locale('de-AT')),
    () => save('forms.yml', `${withForm()}application.locale: de`),
    () => save('forms.yml', withForm() + locale('it')),
    () => save('local.yml', locale('es')),
    () => save('more/hr/application.yml', locale('pt')),
    () => save('a-default.yml', locale('nl')),
    () => rmSync(join(folder, 'a-default.yml')),
    () => rmSync(join(folder, 'forms.yml')),
    () => save('forms.yml', `${withForm()}# again\n`),
  ]) {
    change();
    await watcher.refresh();
  }
  const [halfWritten, missing] = [/^forms\.yml: .*half-written/, /^a\.yml:1: .*does not exist/].map((one) =>
    expect.stringMatching(one),
  );
  expect(seen).toEqual(['de-AT', halfWritten, 'it', 'es', 'pt', 'nl', 'pt', missing, 'pt']);
});
