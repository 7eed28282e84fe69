export const ANNA = '(AAAAAAAA-0000-0000-0000-00000000000A)';

const typed = ['integer', 'double', 'isoDate', 'isoDateTime', 'relation', 'user', 'time', 'fixedPoint'];

export const ASPECT_SEED = {
  users: [
    { name: 'admin', password: 'secret' },
    { name: 'anna', password: 'a:b', guid: ANNA },
  ],
  keywordLists: {
    COUNTRIES: [
      { text: 'DE', label: 'Germany' },
      { text: 'DD', enabled: false },
    ],
  },
  masks: [
    {
      name: 'DEAL',
      generation: 2,
      aspects: [
        {
          name: 'PARTNER',
          aspect: 'ADDRESS',
          cardinality: 'MANDATORY',
          fields: [{ key: 'CITY', default: 'Wien' }, 'ZIP'],
        },
        { name: 'SHIPPING', aspect: 'ADDRESS' },
        { name: 'ITEMS', cardinality: 'OPTIONAL_MANY', fields: ['SKU', { key: 'QTY', type: 'integer' }] },
      ],
    },
    { name: 'LEASE', generation: 2, extends: 'DEAL', aspects: [{ name: 'TERMS', cardinality: 'MANDATORY_MANY' }] },
    {
      name: 'TYPED',
      generation: 2,
      aspects: [
        {
          name: 'ALL',
          fields: [
            { key: 'text', max: 3, serverScriptName: 'list.js' },
            { key: 'status', type: 'status', keywordList: 'COUNTRIES' },
            ...typed.map((type) => ({ key: type, type, allowedMasks: ['DEAL'] })),
          ],
        },
      ],
    },
  ],
  objects: [
    {
      path: '¶Deal',
      mask: 'DEAL',
      aspects: {
        PARTNER: [{ CITY: 'Graz' }],
        ITEMS: [
          { SKU: 'a', QTY: 2 },
          { SKU: 'b', QTY: 5 },
        ],
      },
    },
    { path: '¶Lease', mask: 'LEASE', aspects: { PARTNER: { CITY: 'Linz' }, SHIPPING: { CITY: 'Graz' } } },
  ],
};

export const text = (stringValue) => ({ type: 3, stringValue });
