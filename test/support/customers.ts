import { form } from './stack';

const entry = (name, sectionId, options) => ({ name, type: 'Entry', options: { sectionId, ...options } });
const shows = (name, parentFormField, entryFieldKey, options) => ({
  name,
  type: 'EntryField',
  options: { parentFormField, entryFieldKey, ...options },
});
const text = (name) => ({ name, type: 'Textbox' });
const pageFor = (note, fields) => ({ conditions: [{ operand1: 'NOTE', operator: 'IS', operand2: note }], fields });
const source = (id, more) => ({ id, conn: 'archive', sourceSpecific: { mask: 'ORDER' }, ...more });
const update = (id, onSubmit, fields = ['NOTE', 'CLIENT', 'STATE']) =>
  form(id, { mode: 'UPDATE', index: 'orders', ...onSubmit }, ['key', ...fields]);
const pick = (id, section, more = []) =>
  form(id, { path: '¶Claims', folderName: '{{NOTE}}', mask: 'CLAIM' }, [
    'NOTE',
    entry('ORDER', section, { maxCount: 3 }),
    shows('STATE', 'ORDER', 'STATE'),
    ...more,
  ]);

/** Orders that belong to customers, and forms that are confined to them or read them. */
export const CUSTOMERS = {
  seed: {
    masks: [
      { name: 'ORDER', fields: ['NUMBER', 'CLIENT', 'STATE', 'AMOUNT', 'NOTE'] },
      { name: 'CLAIM', fields: ['ORDER', 'STATE', 'NOTE', 'DOUBLE'] },
    ],
  },
  forms: [
    update('strict', { scope: 'STRICT' }),
    update('close', {
      scope: 'STRICT',
      path: '¶Closed',
      workflow: 'ExpenseApproval',
      severity: { startEloWorkflow: 'error' },
    }),
    update('remove', { mode: 'DELETE', scope: 'STRICT' }, []),
    update('fencedTwice', { scope: 'STRICT', within: '¶Nowhere' }),
    update('adminOnly', { scope: 'STRICT', index: 'audit' }),
    update('either', { scope: 'STRICT', index: ['audit', 'orders'] }),
    update('double', { fieldProcessor: [{ field: 'AMOUNT', value: '{{ORIGIN_double}}' }] }),
    update(
      'quote',
      {
        fieldProcessor: [
          { field: 'NOTE', value: '{{ORIGIN_STATE}}|{{ORIGIN_double}}|{{ORIGIN_STAGE}}|{{ORIGIN_path}}' },
        ],
      },
      [],
    ),
    update('staged', { folderName: 'Staged', conditions: ['{{eq ORIGIN_STAGE "draft"}}'] }),
    pick('claim', 'orders', [shows('DOUBLE', 'ORDER', 'double')]),
    pick('claimByNumber', 'numbered'),
    pick('claimOnUser', 'portrait-users'),
    {
      ...pick('claimOrType', 'orders'),
      dialog: {
        pages: [
          { fields: [text('NOTE')] },
          pageFor('picked', [entry('ORDER', 'orders'), shows('STATE', 'ORDER', 'STATE')]),
          pageFor('numbered', [entry('ORDER', 'numbered'), text('STATE')]),
          pageFor('typed', [text('ORDER'), text('STATE')]),
        ],
      },
    },
  ],
  edit(config) {
    config.sources.source.push(
      source('orders', {
        sourceSpecific: {
          mask: 'ORDER',
          searchParams: [{ name: 'STATE', value: 'open' }],
          maps: [{ domain: 'objekte' }],
        },
        fieldProcessor: [
          { field: 'double', value: '{{mul AMOUNT 2}}', type: 'number' },
          { field: 'STATE', value: '{{upper STATE}}' },
        ],
      }),
      source('numbered', { key: 'NUMBER' }),
      source('audit'),
    );
    config.section.sections.push({ name: 'orders' }, { name: 'audit', role: 'ADMIN', visibleWhen: {} });
  },
};

export const customer = (CLIENT, role = 'USER') => ({ id: `user of ${CLIENT}`, role, customFields: { CLIENT } });

let count = 0;

export function newOrder(sandbox, attributes = {}) {
  const NUMBER = `A-${++count}`;
  const values = { NUMBER, CLIENT: '0007', STATE: 'open', AMOUNT: '10', ...attributes };
  const [id] = sandbox.addObjects([{ path: `¶Orders¶Order ${count}`, mask: 'ORDER', attributes: values }]);
  const { guid, path } = sandbox.snapshot().find((object) => object.id === id);
  return { id, guid, path, number: values.NUMBER };
}
