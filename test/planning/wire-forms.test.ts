import { describe, expect, it } from 'vitest';
import { readDate, readDateTime } from '../../planning/parse-dates';
import { readTime } from '../../planning/parse-times';
import { attributes, draft, findings, problems } from './build';

const one = (field, rest = {}) => ({ fields: [{ name: 'v', ...field }], ...rest });
const nameOf = async (field, folderName, v) => (await draft(one(field, { folderName }), { v })).name;
const reasonFor = async (field, v) =>
  (await findings(one(field), { v })).map(({ code, message }) => `${code}: ${message}`).join();

describe('a DatePicker', () => {
  const date = { type: 'date' };

  it.each([
    ['2026-07-23T00:00:00+03:00', 'Europe/Vienna'],
    ['2026-07-23T00:00:00.000+14:00', 'Europe/Vienna'],
    ['2026-07-23T00:00:00.000Z', 'America/Los_Angeles'],
    ['2026-07-23T00:00-11:00', 'Pacific/Auckland'],
    ['2026-07-22T22:00:00.000Z', 'Europe/Vienna'],
    ['2026-07-24T00:00:00.001+03:00', 'Europe/Vienna'],
    ['2026-07-23+03:00', 'Europe/Vienna'],
    ['2026-07-23Z', 'America/Los_Angeles'],
    ['2026-07-23T23:59', 'Europe/Vienna'],
    ['2026-07-23 12:00 AM', 'Europe/Vienna'],
    ['Thu Jul 23 2026 00:00:00 GMT+0300 (Eastern European Summer Time)', 'Europe/Vienna'],
    ['Wed, 22 Jul 2026 22:00:00 GMT', 'Europe/Vienna'],
    ['23/07/2026', 'Europe/Vienna'],
    ['07/23/2026', 'Europe/Vienna'],
    ['7/23/2026, 3:05:00\u202fPM', 'Europe/Vienna'],
    ['23-07-2026', 'Europe/Vienna'],
  ])('reads %j in %s as 23 July', async (v, timeZone) => {
    expect(await attributes(one(date), { v }, { timeZone })).toEqual({ v: ['2026-07-23'] });
  });

  it.each([
    ['25/12/2026', undefined, '2026-12-25'],
    ['05/05/2026', undefined, '2026-05-05'],
    ['03/09/2026', true, '2026-09-03'],
    ['03/09/2026', false, '2026-03-09'],
    ['3.9.2026', false, '2026-09-03'],
  ])('reads %j with dayFirst %s', async (v, dayFirst, day) => {
    expect(await attributes(one({ ...date, dayFirst }), { v })).toEqual({ v: [day] });
  });

  it.each(['00/00/0000', '00/0000', '0000-00-00'])('takes %j as empty', async (v) => {
    expect(await attributes(one({ ...date, inputMask: '9999-99-9' }), { v })).toEqual({ v: [] });
    expect(await problems(one({ ...date, required: true }), { v })).toEqual(['required v']);
  });

  it.each([
    ['03/09/2026', /^date-ambiguous.*more than one date/],
    ['25/12/26', /^date-ambiguous.*four digits/],
    ['31/02/2026', /^date-invalid.*not a day of the calendar/],
    ['13/13/2026', /^date-invalid.*not a day of the calendar/],
    ['03/00/2026', /^date-invalid.*not a whole date/],
    ['12/25/0000', /^date-invalid.*not a whole date/],
    ['2026-03', /^date-invalid.*not a whole date/],
    ['2026-W10', /^date-invalid.*not a whole date/],
    ['9 mars 2026', /^date-invalid.*spelling/],
    ['2026-03-09 13:00 PM', /^date-invalid.*spelling/],
  ])('says why it refuses %j', async (v, reason) => expect(await reasonFor(date, v)).toMatch(reason));

  it('does not fall back on the other order', async () => {
    expect(await reasonFor({ ...date, dayFirst: false }, '25/12/2026')).toContain('with the month first');
  });
});

describe("ELO's lines", () => {
  it('keep midnight as a day in a date, and as an instant in a date and time', () => {
    const text = '2026-07-23T00:00:00+03:00';
    expect(readDate(text, 'Europe/Vienna')).toEqual({ date: '2026-07-23' });
    expect(readDateTime(text, 'Europe/Vienna')).toEqual({ date: '2026-07-22', time: '23:00:00.000' });
  });

  it.each([
    ['14:30:00.000+02:00', { time: '14:30:00.000' }],
    ['14:30:00.000+01', { time: '14:30:00.000' }],
    ['2:30 pm', { time: '14:30:00.000' }],
    ['12:05 AM', { time: '00:05:00.000' }],
    ['14:30:00Z', { fault: 'invalid', reason: expect.stringContaining('Europe/Vienna does not use') }],
  ])('read the time %j', (text, read) => expect(readTime(text, 'Europe/Vienna')).toEqual(read));
});

describe('a Checkbox', () => {
  const box = { type: 'checkbox' };
  const rooms = { ...box, items: ['car', 'carpet', 'sofa', 'arm chair'] };
  const unticked = [
    '0',
    0,
    { a: false },
    { a: '', b: 0 },
    {},
    'off',
    ' False ',
    'no',
    'undefined',
    ['0'],
    [false],
    [],
    null,
  ];

  it.each(unticked.map((v) => [v]))('is not ticked by %j', async (v) => {
    for (const items of [[], ['a'], ['a', 'b']]) {
      expect(await problems(one({ ...box, items, required: true }), { v })).toEqual(['required v']);
      expect(await nameOf({ ...box, items }, '{{#if v}}ticked{{else}}not{{/if}}', v)).toBe('not');
    }
  });

  it.each([[true], ['true'], ['on'], ['OK'], ['1'], [1], [['0', '1']], [['true', 'false']], [{ a: true }], ['a']])(
    'is ticked by %j',
    async (v) => {
      for (const items of [[], ['a']]) {
        expect(await nameOf({ ...box, items, required: true }, '{{#if v}}ticked{{/if}}', v)).toBe('ticked');
      }
    },
  );

  it.each(['on', 'yes', 'no', '1', '0', 'false'])('files %j as it is sent, and still equals it', async (v) => {
    expect(await attributes(one(box), { v })).toEqual({ v: [v] });
    expect(await nameOf(box, `{{eq v "${v}"}}`, v)).toBe('true');
  });

  it('is a boolean to a processor', async () => {
    const fieldProcessors = [{ field: 'v', type: 'boolean', value: '{{v}}' }];
    expect(await attributes(one(box, { fieldProcessors }), { v: 'on' })).toEqual({ v: ['true'] });
  });

  it.each([
    ['carpet', '<carpet>'],
    ['arm chair', '<arm chair>'],
    ['car sofa', '<car><sofa>'],
    ['arm chair, sofa', '<arm chair><sofa>'],
    ['car¶sofa', '<car><sofa>'],
    [['', '0', 'sofa'], '<sofa>'],
    [{ car: false, carpet: true, sofa: true, gone: false }, '<carpet><sofa>'],
    [[{ label: 'Sofa', value: 'sofa' }], '<sofa>'],
  ])('reads %j as a list', async (v, text) =>
    expect(await nameOf(rooms, '{{#each v}}<{{this}}>{{/each}}', v)).toBe(text),
  );

  it('takes an item before a word for a state', async () => {
    expect(await attributes(one({ ...box, items: ['0', 'no'], required: true }), { v: '0 no' })).toEqual({
      v: ['0', 'no'],
    });
  });

  it.each([
    [rooms, 'on', 'not one of its choices'],
    [rooms, 'car bus', 'not one of its choices'],
    [rooms, { bus: true }, '"bus", which is not one'],
    [{ ...box, items: ['a', 'b', 'c', 'a b'] }, 'a b c', 'not one of its choices'],
    [box, { a: { b: false } }, 'does not say what is ticked'],
    [{ ...rooms, maxCount: 1 }, 'car sofa', 'has 2 values'],
  ])('%j refuses %j', async (field, v, reason) => expect(await reasonFor(field, v)).toContain(reason));
});

describe('other fields', () => {
  const radio = { type: 'radio', items: ['a', 'b', '7', 'true'] };
  const select = { type: 'combobox', items: ['a', 'b'], itemSelectionOnly: true };

  it.each([
    [radio, ['a'], 'a'],
    [radio, ['', 'a', 'a'], 'a'],
    [radio, 7, '7'],
    [radio, true, 'true'],
    [select, { label: 'A', value: 'a' }, 'a'],
    [select, {}, ''],
    [{ ...select, maxCount: 5 }, 'a,b', '[a, b]'],
    [{ type: 'combobox', items: ['a', 'b'], maxCount: 5 }, 'a b', 'a b'],
    [{}, { maskName: 'Mobile', value: '0664' }, '0664'],
    [{}, 'a,b', 'a,b'],
    [{}, { q1: 'good' }, '{q1=good}'],
  ])('%j reads %j', async (field, v, text) => expect(await nameOf(field, '<{{v}}>', v)).toBe(`<${text}>`));

  it.each([
    [radio, ['a', 'b'], 'too-many-values'],
    [select, 'a b', 'not-an-item'],
    [{ ...select, required: true }, {}, 'required'],
    [{ required: true }, {}, 'required'],
    [{ required: true }, { q1: '' }, 'required'],
  ])('%j refuses %j', async (field, v, code) => expect(await problems(one(field), { v })).toEqual([`${code} v`]));

  it.each([
    [{ type: 'number', min: '1', max: '10' }, [1, '10,0', ''], 500, 'number-out-of-range.*at most 10'],
    [{ type: 'number', min: '0' }, [0, 1e9], '-0,01', 'number-out-of-range.*at least 0'],
    [{ type: 'number', max: '0.3' }, [[0.1, 0.3]], [0, '0.30000000000000000001'], 'at most 0.3'],
    [{ type: 'date', min: '2026-03-09' }, ['9.3.2026'], '8.3.2026', 'date-out-of-range.*no earlier than 2026-03-09'],
  ])('%j keeps its range', async (field, good, bad, reason) => {
    for (const v of good) expect((await draft(one(field), { v })).warnings).toEqual([]);
    expect(await reasonFor(field, bad)).toMatch(new RegExp(reason));
  });
});

it.each([
  [String.raw`^\p{L}+\-\d+$`, 'Müller-12', 'Müller12'],
  [String.raw`[\p{L}\_\ \-]+\@x`, 'a_ö -@x', 'a+@x'],
  [String.raw`[\p{L}-.]{2,3}\#{}`, 'ä-.#{}', 'ä,#{}'],
  [String.raw`\u{1F600}+\\-`, '😀😀\\-', 'u\\-'],
  ['/^[0-9]{4}$/', '1234', '12345'],
  [String.raw`/\d+/\d+/`, '/1/2/', '1/2'],
  ['/a/|/b/', '/b/', 'a/'],
  [String.raw`/\d+\/[/a]/`, '1//', '/1///'],
  [String.raw`/^\d+/\d+$/`, '1/2', '/1/2/'],
  ['/[a-z]+/gi', 'AbC', 'AbC1'],
  ['/^a$/m', 'a', 'a\nb'],
  ['(?i)[a-z]+', 'AbC', 'Ä'],
  ['99/99', '12/34', '1234'],
  [String.raw`\w+(\n\w+)*`, 'a\r\nb', 'a\r\n\r\nb'],
  [String.raw`a\r\nb`, 'a\r\nb', 'a\nb'],
  ['(ab)+', 'abab', '(ab)+', 'regex'],
  ['/a9/', 'a9', 'b1', 'regex'],
])('the mask %s takes %j, but not %j', async (inputMask, good, bad, inputMaskType = undefined) => {
  expect(await attributes(one({ inputMask, inputMaskType }), { v: good })).toEqual({ v: [good] });
  expect(await reasonFor({ inputMask, inputMaskType }, bad)).toContain('does not fit');
});

describe('type: number after numberFormat', () => {
  it.each([
    ['de', '{{numberFormat v}}', 1234, '1234'],
    ['de', '{{numberFormat v "#,##0.00"}}', -1234.567, '-1234.57'],
    ['de', '-{{numberFormat v}}', 1.234, '-1.234'],
    ['en', '{{#if v}}{{numberFormat v locale="de_DE"}}{{/if}}', 1234, '1234'],
    ['sv', '{{numberFormat v}}', -1234.5, '-1234.5'],
    ['de', '{{text}}', 1234, '1234'],
    ['de', '{{other}}', 1234, '1.234'],
  ])('in %s, %s of %j', async (locale, value, v, number) => {
    const fieldProcessors = [
      { field: 'text', value: '{{numberFormat v}}' },
      { field: 'n', type: 'number', value },
    ];
    const drafted = await draft({ fields: ['v', 'other'], fieldProcessors }, { v, other: 1.234 }, { locale });
    expect(drafted.attributes.at(-1)).toMatchObject({ key: 'n', values: [number] });
    expect(drafted.warnings).toEqual([]);
  });

  it('in each map that reads the result', async () => {
    const fieldProcessors = [{ field: 'n', type: 'number', value: '{{n}}' }];
    const form = {
      fields: ['v'],
      fieldProcessors: [{ field: 'n', value: '{{numberFormat v}}' }],
      maps: ['a', 'b'].map((domain) => ({ domain, type: 'string', fieldProcessors })),
    };
    const { maps } = await draft(form, { v: 1234 }, { locale: 'de' });
    expect(maps.map(({ entries }) => entries[0].value)).toEqual(['1234', '1234']);
  });
});
