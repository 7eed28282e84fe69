import { describe, expect, test } from 'vitest';
import { expectError, expectWarning, indent, load, meaningOf, withSource } from './support';

const MASK = 'sourceSpecific:\n  mask: ORDER';

describe('sources and sections', () => {
  test("a source in Portrait's spelling", async () => {
    const config = await load(
      withSource(`key: NUMBER
keyName: sord.Name
runInterval: 3600
runDelay: 10
excludeKeysFromSuggestions: []
${MASK}
  searchParams:
    - name: COMPANY
      value: 0042
  maps:
    - domain: objekte
      name: LINES
      type: table
      fieldProcessor:
        - field: SUM
          value: {{mul PRICE COUNT}}
          type: number`),
    );
    expect(config.notices).toEqual([]);
    expect(meaningOf(config).sources.orders).toEqual({
      id: 'orders',
      connection: 'archive',
      key: 'NUMBER',
      mask: 'ORDER',
      searchParams: [{ key: 'COMPANY', value: '0042' }],
      fieldProcessors: [],
      maps: [
        {
          domain: 'objekte',
          name: 'LINES',
          type: 'table',
          fieldProcessors: [{ field: 'SUM', type: 'number', value: '{{mul PRICE COUNT}}' }],
        },
      ],
      runInterval: { everyMs: 3_600_000 },
      runDelayMs: 10_000,
    });
  });

  test.each([
    ['runInterval: 15m', { everyMs: 900_000 }],
    ['runInterval: 0', undefined],
    ['runAt: 07:05', { cron: '5 7 * * *' }],
    ['runtAt: 0:00', { cron: '0 0 * * *' }],
  ])('%s', async (line, expected) => {
    expect((await load(withSource(`${MASK}\n${line}`))).sources.get('orders').runInterval).toEqual(expected);
  });

  test('runAt excludes runInterval', () =>
    expectError(withSource(`${MASK}\nrunInterval: 60\nrunAt: 07:00`), 'runAt', /exclude each other/));

  test('a filter that Pilcrow does not apply is a warning', () =>
    expectWarning(withSource(`${MASK}\n  documentDate: x`), 'documentDate', /does not use it/));

  test('a source without a connection is skipped', () =>
    expectWarning(
      'sources:\n  source:\n    - id: a\n      fieldProcessor: [{field: b, value: c}]',
      'id: a',
      /no connection/,
    ));

  const section = async (lines) =>
    (await load(`${withSource(MASK)}section:\n  sections:\n    - name: orders\n${indent(lines, 6)}`)).sections.get(
      'orders',
    );

  test('a section has the four default texts', async () => {
    const { push: texts, caption, roles } = await section('role: USER');
    const values = { sectionGroup: 'Sales', sectionName: 'Orders', name: 'Tea', actionType: 'created', totalCount: 2 };
    const rendered = await Promise.all(
      Object.entries(texts).map(async ([key, text]) => [key, await text.render(values)]),
    );
    expect(Object.fromEntries(rendered)).toEqual({
      titleSingleItem: 'Sales - Orders',
      bodySingleItem: 'Sales - Orders - Tea created',
      titleSection: 'Sales - Orders',
      bodySection: '2 Updates in Orders',
    });
    expect({ caption, roles }).toEqual({ caption: 'orders', roles: [] });
  });

  test('a section says who sees it', async () => {
    expect(await section('role: ADMIN\nvisibleWhen: {SITE: site}')).toMatchObject({
      roles: ['ADMIN'],
      visibleWhen: [{ entryField: 'SITE', customField: 'site' }],
    });
  });
});
