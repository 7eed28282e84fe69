import { describe, expect, it } from 'vitest';
import { attributes, draft } from './build';

const formOf = (items, rest) => ({ fields: [{ name: 'v', type: 'checkbox', items }], ...rest });

/** A map field shows a result as it is, a list as JSON. */
async function resultOf(items, v, processor) {
  const maps = [{ domain: 'd', type: 'string', fieldProcessors: [{ field: 'out', ...processor }] }];
  return (await draft(formOf(items, { maps }), { v })).maps[0].entries[0].value;
}

describe.each([
  [['car', 'carpet'], 'carpet', true],
  [['I agree'], 'I agree', true],
  [['no'], 'no', true],
  [[], 'ja', true],
  [[], 'true', true],
  [[], '1', true],
  [[], 'nein', false],
  [[], '0', false],
])('a Checkbox with the items %j that is sent as %j', (items, v, isTicked) => {
  it('is that text in a name, a path and an attribute', async () => {
    const fieldProcessors = [{ field: 'copy', value: '{{v}}' }];
    const form = formOf(items, { folderName: 'A {{v}}', path: '¶{{v}}', fieldProcessors });
    expect(await draft(form, { v })).toMatchObject({ name: `A ${v}`, path: [v] });
    expect(await attributes(form, { v })).toEqual({ v: [v], copy: [v] });
  });

  it.each([
    [{ value: '{{v}}' }, v],
    [{ value: '{{upper v}}' }, v.toUpperCase()],
    [{ value: `{{eq v "${v}"}} {{in v "x" "${v}"}}` }, 'true true'],
    [{ formula: `v = "${v}" and "${v}" = v and v != "x" and v >= "${v}"` }, 'true'],
    [{ formula: 'v + "!" + upperCase(v)' }, `${v}!${v.toUpperCase()}`],
    [{ insert: '${payload.v} ${payload}' }, `${v} {"v":"${v}"}`],
    [{ insert: '@{payload.v}' }, v],
  ])('is that text in %j', async (processor, text) => expect(await resultOf(items, v, processor)).toBe(text));

  it.each([
    [{ value: '{{#each v}}<{{this}}>{{else}}none{{/each}}' }, `<${v}>`, 'none'],
    [{ value: '{{#if v}}yes{{else}}no{{/if}} {{v.length}}' }, 'yes 1', 'no 0'],
    [{ formula: 'if v then length(v) else "no"' }, '1', 'no'],
  ])('is a list of ticks in %j', async (processor, ticked, unticked) => {
    expect(await resultOf(items, v, processor)).toBe(isTicked ? ticked : unticked);
  });
});

it.each([
  ['on', 'true'],
  ['off', 'false'],
])('the word %j is %s beside a boolean', async (v, state) => {
  const asBoolean = [{ formula: 'v = true' }, { value: '{{eq v true}}' }, { value: '{{v}}', type: 'boolean' }];
  for (const processor of asBoolean) expect(await resultOf([], v, processor)).toBe(state);
  expect(await resultOf([], v, { value: '{{yesno v yes="true" no="false"}}' })).toBe(state);
});

it.each([
  [['yes'], 'yes'],
  [['no', 'yes'], 'yes'],
  [['0'], '0'],
])('a lone box that is sent as %j is filed as %j', async (v, word) => {
  expect(await attributes(formOf([]), { v })).toEqual({ v: [word] });
});

it('a list of one item stays a list', async () => {
  expect(await resultOf(['a', 'b'], ['a'], { value: '{{v}}' })).toBe('["a"]');
});

it('a Radio that is sent as a list of one is its item, and can still be looped over', async () => {
  const fields = [{ name: 'v', type: 'radio', items: ['a', 'b'] }];
  expect((await draft({ fields, folderName: '{{v}} {{#each v}}<{{this}}>{{/each}}' }, { v: ['a'] })).name).toBe(
    'a <a>',
  );
});
