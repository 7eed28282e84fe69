import { expect, it } from 'vitest';
import { reviseDraft } from '../../planning/revision';
import { buildForm, draft } from './build';

const CONTEXT = { id: 'id-1', now: new Date(0), locale: 'en', timeZone: 'Europe/Vienna', sharedStore: {} };

async function correct(field, sent, corrected, isFromFirstRelease) {
  const form = { fields: [{ name: 'v', ...field }] };
  const submissionOf = (v) => ({ form: 'form', fields: { v } });
  const { first, changed } = await reviseDraft(
    buildForm(form),
    [{ number: 0, submission: submissionOf(sent) }],
    { submission: submissionOf(corrected), draft: await draft(form, { v: corrected }) },
    { ...CONTEXT, isFromFirstRelease },
  );
  return { written: first?.attributes[0].values, isChanged: changed.some(({ key }) => key === 'v') };
}

it.each([
  [{ type: 'date' }, '2026-07-23T00:00:00+03:00', '2026-07-23', ['2026-07-22']],
  [{ type: 'number', max: '10' }, 500, 5, ['500']],
  [{ type: 'checkbox', required: true }, '0', true, ['0']],
  [{ type: 'checkbox' }, { a: true }, ['a'], ['{"a":true}']],
  [{ type: 'radio', items: ['a', 'b'] }, ['a', 'b'], 'a', ['a', 'b']],
])('a correction of %j knows what 0.1.0 wrote for %j', async (field, sent, corrected, written) => {
  expect(await correct(field, sent, corrected, true)).toEqual({ written, isChanged: true });
});

it("reads a later submission by today's rules only", async () => {
  expect(await correct({ type: 'date' }, '2026-07-23T00:00:00+03:00', '2026-07-23', false)).toEqual({
    written: ['2026-07-23'],
    isChanged: false,
  });
});
