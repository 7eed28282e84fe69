import { describe, expect, it } from 'vitest';
import { hasRole, readKey } from '../../planning';
import { errorOf } from '../expressions/any-text';
import { attributes, buildForm, draft, problems, summarise } from './build';

const GUID = '0a1b2c3d-1111-2222-3333-444455556666';

describe('key', () => {
  const form = buildForm({ mode: 'UPDATE', fields: ['key'] });

  it.each([
    [4711, '4711'],
    [' 004711 ', '4711'],
    [['2147483647'], '2147483647'],
    [GUID, `(${GUID.toUpperCase()})`],
    [`(${GUID})`, `(${GUID.toUpperCase()})`],
  ])('takes %j', (key, normalised) => {
    expect(readKey(form, { fields: { key } })).toBe(normalised);
  });

  it.each([
    [0],
    [1],
    ['01'],
    [-5],
    [4.5],
    [1e21],
    ['2147483648'],
    ['ARCPATH:¶Finance'],
    ['OKEY:A=*'],
    [`(${GUID}`],
    ['(42)'],
    [true],
    [[2, 3]],
    [{}],
  ])('refuses %j', (key) => {
    expect(summarise(errorOf(() => readKey(form, { fields: { key } })).findings)).toEqual(['key-invalid key']);
  });

  it('takes a default only for an absent key', () => {
    const withDefault = buildForm({ mode: 'DELETE', fields: [{ name: 'key', defaultValue: '7' }] });
    expect(readKey(withDefault, { fields: {} })).toBe('7');
    expect(errorOf(() => readKey(withDefault, { fields: { key: '' } })).findings[0].code).toBe('key-missing');
  });

  it('is checked once while drafting, and is never an attribute', async () => {
    const update = { mode: 'UPDATE', fields: [{ name: 'key', type: 'number', required: true }] };
    expect(await problems(update, { key: '' })).toEqual(['key-missing key']);
    expect(await attributes(update, { key: GUID })).toEqual({});
    expect(await attributes({ fields: ['key'], fieldProcessors: [{ field: 'key', value: '9' }] }, { key: 5 })).toEqual(
      {},
    );
  });
});

describe('roles', () => {
  it.each([
    [[], undefined, true],
    [['anonymous'], undefined, true],
    [['USER'], undefined, false],
    [['USER', 'Clerk'], 'clerk', true],
    [['Clerk'], 'admin', true],
    [['ADMIN'], 'USER', false],
  ])('%j and %j', (roles, role, isAdmitted) => {
    expect(hasRole(roles, role)).toBe(isAdmitted);
  });

  it('tells someone without the role nothing else about the form', async () => {
    const form = { roles: ['ADMIN'], fields: [{ name: 'a', required: true }] };
    expect(await problems(form, {}, { user: { id: 'u', role: 'USER' } })).toEqual(['role-not-allowed']);
  });
});

describe('variables', () => {
  const spoofed = { PORTRAIT_USER_NAME: 'spoof', ORIGIN_A: 'spoof', COST: 'spoof' };
  const fieldProcessors = [{ field: 'seen', value: '{{PORTRAIT_USER_NAME}}|{{ORIGIN_A}}|{{COST}}' }];
  const known = {
    user: { id: 'u', name: 'Real', customFields: { COST: '0042', PORTRAIT_USER_NAME: 'custom' } },
    origin: { name: 'Old', attributes: { A: ['old'], LIST: ['x', 'y'], NONE: [] } },
  };

  it.each([[[]], [Object.keys(spoofed)]])('cannot be set by a field when the dialog declares %j', async (fields) => {
    const drafted = await draft({ mode: 'UPDATE', fields, fieldProcessors }, spoofed, known);
    expect(drafted.attributes.at(-1).values).toEqual(['Real|old|0042']);
    expect(JSON.stringify(drafted.attributes)).not.toContain('spoof');
    expect(summarise(drafted.warnings)).toEqual(Object.keys(spoofed).map((name) => `reserved-field ${name}`));
  });

  it('cannot be set without a user either', async () => {
    const form = { fields: ['PORTRAIT_USER_NAME', 'ORIGIN_A'], fieldProcessors };
    expect(await attributes(form, spoofed)).toEqual({ PORTRAIT_USER_NAME: [], seen: ['||'] });
  });

  it.each([undefined, { id: 'u' }])(
    'a declared custom field cannot be set for the user %j, who lacks it',
    async (user) => {
      const form = { customFields: ['COST'], fields: ['COST'], fieldProcessors };
      const drafted = await draft(form, { COST: 'spoof' }, { user });
      expect(drafted.attributes).toMatchObject([{ key: 'seen', values: ['||'] }]);
      expect(summarise(drafted.warnings)).toEqual(['reserved-field COST']);
    },
  );

  it('a declared custom field has the value of a user who has it, and clears nothing for one who lacks it', async () => {
    const form = { mode: 'UPDATE', customFields: ['COST'], fieldProcessors: [{ field: 'CENTRE', value: '{{COST}}' }] };
    expect(await attributes(form, {}, known)).toEqual({ CENTRE: ['0042'] });
    expect(await attributes(form, {}, { user: { id: 'u' } })).toEqual({});
  });

  it('has several ORIGIN_ values as a list', async () => {
    const form = { mode: 'UPDATE', fieldProcessors: [{ field: 'r', formula: 'ORIGIN_LIST[1] + ORIGIN_NONE' }] };
    expect(await attributes(form, {}, known)).toEqual({ r: ['y'] });
  });
});
