import { expect, test } from 'vitest';
import { ASPECT_SEED } from './aspect-seed';
import { startWith } from './helpers';

test('a mask lists its associations, inherited ones too, and two can share an aspect', async () => {
  const { sandbox, call, mask } = await startWith(ASPECT_SEED);
  const { aspectAssocs, dataOrganisation } = await mask('LEASE');
  const cardinalities = (associations) => Object.values(associations).map(({ cardinality }) => cardinality);
  expect([dataOrganisation, ...Object.keys(aspectAssocs)]).toEqual([2, 'PARTNER', 'SHIPPING', 'ITEMS', 'TERMS']);
  expect(aspectAssocs.SHIPPING.aspectId).toBe(aspectAssocs.PARTNER.aspectId);
  expect(cardinalities(aspectAssocs)).toEqual(['MANDATORY', 'OPTIONAL', 'OPTIONAL_MANY', 'MANDATORY_MANY']);
  sandbox.oddities.cardinalityAsNumber = true;
  expect(cardinalities((await mask('LEASE')).aspectAssocs)).toEqual([1, 0, 3, 2]);
  const asOfVersion10 = await call('checkoutDocMask', { maskId: 'LEASE', docMaskZ: { bset: '4503599627370495' } });
  expect(asOfVersion10.aspectAssocs).toBeUndefined();
});

test('checkoutAspect describes the lines by key, with the types that getConstants names', async () => {
  const { call, mask } = await startWith(ASPECT_SEED);
  const { ASPECT, ASPECT_LINE, INDEXVALUE, DOC_MASK, SORD } = await call('getConstants');
  const { aspectId } = (await mask('TYPED')).aspectAssocs.ALL;
  const aspect = await call('checkoutAspect', { aspectId, aspectZ: ASPECT.mbAll });
  expect(aspect.lines).toMatchObject({
    text: { key: 'text', type: 3100, maxTextLength: 3, dynamicKeywordReference: 'list.js', access: 3 },
    status: { type: ASPECT_LINE.TYPE_STATUS, keywordListId: 'COUNTRIES' },
    isoDate: { type: ASPECT_LINE.TYPE_ISO_DATE_ONLY },
    fixedPoint: { type: ASPECT_LINE.TYPE_FIXED_POINT_NUMBER },
    relation: { type: 3118, allowedMaskIdsForKeywordingRelation: [(await mask('DEAL')).id] },
  });
  expect(INDEXVALUE).toMatchObject({ TYPE_INT: 1, TYPE_STRING: 3, TYPE_ISO_DATE_ONLY: 4, TYPE_FIXED_POINT_NUMBER: 10 });
  expect([DOC_MASK.mbAll.bset, SORD.mbAspectObjects]).toEqual(['72057594037927935', SORD.mbObjKeys]);
  const several = await call('checkoutAspects', { aspectIds: [aspect.guid, 'ADDRESS'], aspectZ: ASPECT.mbAll });
  expect(several).toMatchObject([aspect, { lines: { CITY: { defaultValue: 'Wien' } } }]);
  await expect(call('checkoutAspect', { aspectId: 'PARTNER', aspectZ: ASPECT.mbAll })).rejects.toThrow('5023');
});

test('a template has a row of defaults for each mandatory association', async () => {
  const { objKeys, aspects } = await (await startWith(ASPECT_SEED)).template('createSord', 1, 'LEASE');
  const CITY = { type: 3, stringValue: 'Wien', intValue: 0, doubleValue: 0, displayData: 'Wien' };
  expect([objKeys, aspects]).toEqual([[], { PARTNER: [{ CITY }], TERMS: [{}] }]);
});

test('the snapshot, the tree and the page show aspects, and a copy carries them', async () => {
  const { sandbox, call, at } = await startWith(ASPECT_SEED);
  sandbox.addObjects([{ path: '¶Plain' }]);
  expect(at('¶Deal').aspects).toEqual(ASPECT_SEED.objects[0].aspects);
  expect(at('¶Plain')).not.toHaveProperty('aspects');
  expect(sandbox.tree()).toMatch(/PARTNER\.CITY = Graz\n.*ITEMS\[1\]\.SKU = a/);
  expect(await (await fetch(sandbox.url)).text()).toContain('<dt>ITEMS[2].QTY</dt><dd>5</dd>');
  const procInfo = { desc: 'copy', procCopyElements: { copyOptions: { newParentId: 1, targetName: 'Copy' } } };
  await call('processTrees', { navigationInfo: { startIDs: [2] }, procInfo });
  await sandbox.faults.settled();
  expect(at('¶Copy').aspects).toEqual(at('¶Deal').aspects);
});

const is = (member, operator, operand) => ({ condition: { [member]: { operator, operand } } });
const equals = (operand) => is('stringValue', 'EQUALS', operand);

test.each([
  [{ 'PARTNER¶¶CITY': equals('Graz') }, 0, ['Deal']],
  [{ '¶ADDRESS¶CITY': equals('Graz') }, 0, ['Deal', 'Lease']],
  [{ 'PARTNER¶¶CITY': equals('L*') }, 0, []],
  [{ 'PARTNER¶¶CITY': is('stringValue', 'LIKE', 'L*') }, 0, ['Lease']],
  [{ 'ITEMS¶¶QTY': is('intValue', 'GREATER', 5) }, 0, ['Deal']],
  [{ 'ITEMS¶¶QTY': is('intValue', 'GREATER_THAN', 5) }, 0, []],
  [{ 'ITEMS¶¶QTY': equals('99') }, 0, ['Deal']],
  [{ 'ITEMS¶¶SKU': equals('b'), 'ITEMS¶¶QTY': is('intValue', 'EQUALS', 5) }, 0, ['Deal']],
  [{ 'ITEMS¶¶SKU': equals('a'), 'ITEMS¶¶QTY': is('intValue', 'EQUALS', 5) }, 0, []],
  [{ 'ITEMS¶¶SKU': equals('a'), 'PARTNER¶¶CITY': equals('Linz') }, 1, ['Deal', 'Lease']],
  [{ 'ITEMS¶¶SKU': equals('a'), '¶¶CITY': equals('Graz') }, 0, []],
  [{ 'PARTNER¶¶CITY': { disjunctConditions: [equals('Linz').condition, equals('x').condition] } }, 0, ['Lease']],
])('the search %j in mode %i finds %j', async (aspects, mode, expected) => {
  expect(await (await startWith(ASPECT_SEED)).names({ aspects }, mode)).toEqual(expected);
});

test('a search includes derived masks on request, and refuses a wrong key', async () => {
  const { names } = await startWith(ASPECT_SEED);
  expect(await names({ maskId: 'DEAL' })).toEqual(['Deal']);
  expect(await names({ maskId: 'DEAL', includeChildMasks: true })).toEqual(['Deal', 'Lease']);
  await expect(names({ aspects: { 'PARTNER¶¶TOWN': equals('x') } })).rejects.toThrow('5023');
  await expect(names({ aspects: { 'PARTNER.CITY': equals('x') } })).rejects.toThrow('2000');
});
