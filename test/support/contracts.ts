import { form } from './stack';

export const CONTRACT = 'ELO_CONTRACT.CONTRACT';
const address = { aspect: 'ADDRESS', fields: ['STREET', 'ZIP'] };
const create = (id, onSubmit, fields) =>
  form(id, { path: '¶Contracts', folderName: 'Contract', mask: CONTRACT, ...onSubmit }, fields);
const update = (id, onSubmit, fields = []) => form(id, { mode: 'UPDATE', ...onSubmit }, ['key', ...fields]);
const FIELDS = ['PARTNER', 'PARTNER.CITY', 'SINCE', 'COUNT', 'ITEMS', 'SKU', 'QTY', 'BILLING', 'BILLING.ZIP', 'TYPES'];

/** Generation 2 masks, and forms for them. */
export const CONTRACTS = {
  seed: {
    keywordLists: { COUNTRY: [{ text: 'AT', label: 'Austria' }, 'DE'] },
    masks: [
      {
        name: CONTRACT,
        generation: 2,
        for: ['folder'],
        aspects: [
          {
            name: 'PARTNER',
            cardinality: 'MANDATORY',
            fields: ['CITY', { key: 'SINCE', type: 'isoDate' }, { key: 'COUNT', type: 'integer' }],
          },
          {
            name: 'ITEMS',
            cardinality: 'OPTIONAL_MANY',
            fields: [
              'SKU',
              { key: 'QTY', type: 'integer' },
              { key: 'PRICE', type: 'double' },
              { key: 'DUE', type: 'isoDate' },
              'NOTE',
            ],
          },
          { name: 'BILLING', ...address },
          { name: 'SHIPPING', aspect: 'ADDRESS' },
          {
            name: 'TYPES',
            fields: [
              'TEXT',
              ...['integer', 'double', 'isoDate', 'isoDateTime', 'time', 'fixedPoint', 'user', 'relation'].map(
                (type) => ({
                  key: type.toUpperCase(),
                  type,
                }),
              ),
              { key: 'STATUS', type: 'status', keywordList: 'COUNTRY' },
            ],
          },
        ],
      },
      {
        name: 'ORDER',
        generation: 2,
        aspects: [
          { name: 'HEAD', cardinality: 'MANDATORY', fields: [{ key: 'STATE', default: 'new' }, 'BUYER'] },
          { name: 'LINES', cardinality: 'MANDATORY_MANY', fields: ['SKU', 'CITY'] },
        ],
      },
      { name: 'CLASSIC', fields: ['CITY', 'ITEMS', { key: 'DAY', type: 'isoDate' }, { key: 'SUM', type: 'numberF2' }] },
    ],
    objects: [
      {
        path: '¶Templates¶Contract',
        mask: CONTRACT,
        aspects: { PARTNER: { CITY: 'Wels', COUNT: 7 }, ITEMS: [{ SKU: 'T1' }, { SKU: 'T2' }] },
      },
    ],
  },
  forms: [
    create('newContract', { fileMask: 'ORDER', index: 'contracts' }, FIELDS),
    create('copyContract', { sourcePath: '¶Templates¶Contract' }, FIELDS),
    create('newOrder', { mask: 'ORDER' }, ['BUYER', 'LINES']),
    create('newClassic', { mask: 'CLASSIC' }, ['ITEMS']),
    create('ambiguous', {}, ['CITY', 'ZIP']),
    create(
      'routed',
      {
        folderName: '{{PARTNER.CITY}} {{ITEMS.[0].SKU}}',
        mapping: { fields: [{ field: 'SHIPPING.STREET', formula: 'upperCase(PARTNER.CITY)' }] },
        fieldProcessor: [
          { field: 'BILLING.ZIP', value: '{{ZIP}}' },
          { field: 'BILLING.STREET', value: '{{BILLING}}' },
        ],
      },
      ['PARTNER.CITY', 'ITEMS', 'ZIP', 'BILLING'],
    ),
    update('editContract', {}, FIELDS),
    update('editOrder', {}, ['LINES', 'HEAD']),
    update('toClassic', { mask: 'CLASSIC' }),
    update('toContract', { mask: CONTRACT }, ['CITY']),
    update('countBare', { fieldProcessor: [{ field: 'count', value: '{{add ORIGIN_PARTNER.COUNT 1}}' }] }),
    update('countFull', { fieldProcessor: [{ field: 'PARTNER.COUNT', value: '{{add ORIGIN_COUNT 1}}' }] }),
    update('countRow', {
      fieldProcessor: [{ field: 'PARTNER', value: '{"COUNT": {{add (lookup ORIGIN_PARTNER "COUNT") 1~}} }' }],
    }),
    update('addItem', { fieldProcessor: [{ field: 'ITEMS', insert: '[${payload.ORIGIN_ITEMS}, ${payload.item}]' }] }, [
      'item',
    ]),
    update('summarise', {
      folderName:
        '{{ORIGIN_PARTNER.CITY}} {{ORIGIN_SINCE}} {{#each ORIGIN_ITEMS}}{{QTY}}x{{SKU}} {{/each}}{{join ORIGIN_ITEMS.SKU "+"}}',
    }),
    form('dropContract', { mode: 'DELETE', conditions: [{ expression: '{{eq ORIGIN_PARTNER.CITY "Graz"}}' }] }, [
      'key',
    ]),
  ],
  edit: (config) =>
    config.sources.source.push(
      { id: 'contracts', conn: 'archive', keyName: 'PARTNER.CITY', sourceSpecific: { mask: CONTRACT } },
      { id: 'inSteyr', conn: 'archive', sourceSpecific: { searchParams: [{ name: 'CITY', value: 'steyr 4*' }] } },
    ),
};

export const STORED = {
  PARTNER: [{ CITY: 'Graz', SINCE: '20260314', COUNT: 0 }],
  ITEMS: [
    { SKU: 'A', QTY: 2, PRICE: 1.234, DUE: '20260401', NOTE: 'fragile' },
    { SKU: 'B', QTY: 5, NOTE: 'late' },
  ],
  BILLING: [{ STREET: 'Ring 1', ZIP: '8010' }],
};

let count = 0;

export function newContract(sandbox, aspects = STORED, mask = CONTRACT) {
  return sandbox.addObjects([{ path: `¶Stored¶Contract ${++count}`, mask, aspects }])[0];
}
