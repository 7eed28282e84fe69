import { expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { findSord, openEloConnection } from '../../../adapters/elo';
import { RESULTS } from '../../../adapters/elo/replies';
import { startSandbox } from '../../../sandbox/elo';
import { constantsIn, eloSource, methodsIn } from '../../../scripts/support/elo-source';
import { faultsOf, HOW_TO_UPDATE, METHODS, TYPES, watchRequests } from '../../support/elo-interface';

const source = eloSource();

/** Indexserver 25 has added these, and the names were taken from 23. */
const NEWER = ['MAX_CHARS_TEXT_COLUMN_DEFAULT', 'maxTextLength'];

test("every method that the source names is ELO's", () => {
  expect(methodsIn(source)).toEqual(expect.arrayContaining(['createDoc', 'findNextWorkflows', 'login', 'upload']));
  expect(
    methodsIn(source).filter((method) => !METHODS[method]),
    HOW_TO_UPDATE,
  ).toEqual([]);
});

test("every constant that the source looks up is ELO's", () => {
  const groups = TYPES[METHODS.getConstants.result];
  const named = ['TIMEOUT', 'AUTHENTICATION_FAILED', 'PROHIBITED_OPERATION'].map((name) => `IXEXCEPTION.${name}`);
  const constants = [...constantsIn(source), ...named];
  expect(constants).toEqual(expect.arrayContaining(['SORD.lnName', 'SEARCH_MODE.ONE_TERM']));
  const isElos = ([group, name]) => TYPES[groups[group]]?.[name] || NEWER.includes(name);
  expect(
    constants.filter((constant) => !isElos(constant.split('.'))),
    HOW_TO_UPDATE,
  ).toEqual([]);
});

test("every member that a reply must have is ELO's, at that place", () => {
  function strangers(schema, type = '', path) {
    const inner = schema.items ?? (schema.propertyNames && schema.additionalProperties);
    if (inner) return strangers(inner, type.slice(0, -2), path);
    return Object.entries(schema.properties ?? {}).flatMap(([name, member]) =>
      TYPES[type]?.[name] ? strangers(member, TYPES[type][name], `${path}.${name}`) : [`${path}.${name}`],
    );
  }
  const of = (method, shape) =>
    strangers(z.toJSONSchema(shape, { unrepresentable: 'any' }), METHODS[method].result, method);
  expect(Object.entries(RESULTS).flatMap(([method, shape]) => of(method, shape))).toEqual([]);
  expect(of('findNextSords', z.object({ sords: z.array(z.object({ uid: z.string() })) }))).toEqual([
    'findNextSords.sords.uid',
  ]);
});

test("every member that is read from a reply is one of ELO's", () => {
  const declarations = source.match(/interface (Raw\w+|Sord|ObjKey|IndexValue|FindResult<T>) \{.*?\n\}/gs).join();
  const read = [...declarations.matchAll(/(\w+)\??:/g)].map(([, name]) => name);
  const known = new Set([...Object.values(TYPES).flatMap(Object.keys), ...NEWER]);
  expect(read).toEqual(expect.arrayContaining(['mapIdsSource2Copy', 'startDateIso']));
  expect(
    read.filter((name) => !known.has(name)),
    HOW_TO_UPDATE,
  ).toEqual([]);
});

test.each([
  ['startWorkflow', {}, 'startWorkflow is no method'],
  ['login', { runAs: 'anna' }, 'login.runAs is no member'],
  ['copySord', { copyInfo: { checkRecursions: true } }, 'copySord.copyInfo.checkRecursions is no member'],
  ['checkinMap', { objId: '7' }, 'checkinMap.objId must be of the type integer'],
  ['checkinSord', { sordZ: { bset: 32 } }, 'checkinSord.sordZ.bset must be of the type string'],
  [
    'checkinSord',
    { sord: { objKeys: [{ data: 'a' }] } },
    'checkinSord.sord.objKeys[].data must be of the type string[]',
  ],
  [
    'checkinSord',
    { sord: { aspects: { A: [{ B: { textValue: '' } }] } } },
    'checkinSord.sord.aspects{}[]{}.textValue is no member',
  ],
])('%s with %j fails the check', (method, body, fault) => {
  expect(faultsOf({ method, body })).toEqual([fault]);
});

test('a misspelt member that was really sent fails the check, also after the log has been cleared', async () => {
  const sandbox = await startSandbox({ seed: { users: [{ name: 'svc', password: 'x' }] } });
  const settings = { username: 'svc', password: 'x', timeoutMs: 60_000, maxConcurrentRequests: 1 };
  const elo = openEloConnection({ ...settings, url: sandbox.url });
  onTestFinished(() => elo.close().then(() => sandbox.close()));
  const requests = watchRequests(sandbox);
  await findSord(elo.for({}), 1);
  requests.expectNoFaults();
  await elo.for({}).call('collectJobStates', { activeJob: true });
  sandbox.clearCalls();
  expect(requests.expectNoFaults).toThrow('collectJobStates.activeJob');
});
