import { describe, expect, test } from 'vitest';
import { readMask, readSord, updateSord } from '../../adapters/elo';
import { problemsOf } from '../support/cases';
import { eloClient } from '../support/elo-client';
import { form, PERSON, stepsOf, textFile, useStack } from '../support/stack';

const reactions = { filingRule: '¶Contracts¶{CITY}', onCreate: { require: ['CITY'], set: { STATE: 'numbered' } } };
const stack = useStack({
  seed: {
    masks: [
      { name: 'RULED', fields: ['CITY', 'STATE'], ...reactions },
      { name: 'PLAIN', fields: ['CITY', 'STATE'] },
    ],
    objects: [{ path: '¶Archive¶Old' }],
  },
  forms: [
    form('ruled', { folderName: 'C', mask: 'RULED' }, ['CITY', 'STATE', 'COLOUR']),
    form('plain', { path: '¶Plain', folderName: 'P', mask: 'PLAIN' }, ['CITY', 'STATE']),
    form('lowerCase', { path: '¶archive¶old', folderName: 'Created' }),
    form('move', { mode: 'UPDATE', path: '¶ARCHIVE¶OLD' }, ['key']),
  ],
});
const checkIns = () => stack.sandbox.calls.filter(({ method }) => method === 'checkinSord');

test.each(['its reply arrives', 'its reply is lost'])(
  "ELO's script and filing rule see a new folder's values, and what they did stays, if %s",
  async (reply) => {
    if (reply.endsWith('lost')) stack.sandbox.faults.add({ kind: 'drop-reply', method: 'checkinSord' });
    stack.sandbox.clearCalls();
    const report = await stack.file('ruled', { CITY: 'Graz', STATE: 'new', COLOUR: 'red' });

    expect(report.sord.path).toBe('¶Contracts¶Graz¶C');
    expect(stack.object(report.sord.id)).toMatchObject({
      path: '¶Contracts¶Graz¶C',
      attributes: { CITY: ['Graz'], STATE: ['numbered'] },
    });
    expect(checkIns()).toHaveLength(1);
    expect(stepsOf(report).slice(1, 4)).toEqual(['createFolder: done', 'setMask: done', 'setAttributes: warning']);
    expect(problemsOf(report)).toEqual(['attribute-not-in-mask COLOUR']);
  },
);

test('what a person changes in a new folder stays, although the reply to its check-in was lost', async () => {
  stack.sandbox.faults.add({ kind: 'drop-reply', method: 'checkinSord' });
  const look = stack.sandbox.faults.hold({ method: 'checkoutSord', when: () => stack.at('¶Plain¶P').length > 0 });
  const filing = stack.file('plain', { CITY: 'Graz', STATE: 'new' });
  await look.arrived();
  const [{ id }] = stack.at('¶Plain¶P');
  const ix = eloClient(stack.sandbox, PERSON);
  const objKeys = (await readSord(ix, id)).objKeys.map((line) =>
    line.name === 'STATE' ? { ...line, data: [] } : line,
  );
  await updateSord(
    ix,
    { ...(await readSord(ix, id)), mask: (await readMask(ix, 'RULED')).id, objKeys },
    'maskAndAttributes',
  );
  await look.release();

  expect((await filing).status).toBe('filed');
  const { mask, attributes } = stack.object(id);
  expect([mask, attributes.CITY, attributes.STATE ?? []]).toEqual(['RULED', ['Graz'], []]);
});

describe('a file mask whose documents the account may not read', () => {
  const stack = useStack({
    seed: {
      users: [{ name: 'pilcrow', password: 'sandbox', administrator: false }, PERSON],
      masks: [{ name: 'SEALED', objectAccess: { clerk: 'RWDELP' } }],
    },
    forms: [form('sealed', { path: '¶Sealed', folderName: 'x', fileMask: 'SEALED' })],
  });

  test('is no reason to report a stored file as refused', async () => {
    const report = await stack.file('sealed', {}, { attachments: [textFile('a.txt')] });
    expect(stack.children(report.sord.id)).toHaveLength(1);
    expect(report).toMatchObject({ status: 'filed', warnings: [] });
  });
});

test("a script's refusal blocks before there is a folder", async () => {
  const before = stack.live().length;
  const { status, errors } = await stack.file('ruled', { STATE: 'new' });
  expect({ status, errors }).toMatchObject({
    status: 'blocked',
    errors: [{ step: 'createFolder', code: 'elo-script-error' }],
  });
  expect(stack.live()).toHaveLength(before);
});

test('the report spells a path as ELO does', async () => {
  const [key] = stack.sandbox.addObjects([{ path: '¶Moved' }]);
  expect((await stack.file('lowerCase', {})).sord.path).toBe('¶Archive¶Old¶Created');
  expect((await stack.file('move', { key })).sord.path).toBe('¶Archive¶Old¶Moved');
});

describe('a server that replaces a given GUID', () => {
  const stack = useStack({ forms: [form('plain', { path: '¶Plain', folderName: 'x' })] });

  test('blocks the submission at each new object, and a retry makes no second one', async () => {
    Object.assign(stack.sandbox.oddities, { ignoresFolderGuid: true, ignoresDocumentGuid: true });
    const first = await stack.file('plain', {}, { attachments: [textFile('a.txt')] });
    expect(first.errors).toMatchObject([{ step: 'createFolder', code: 'elo-guid-not-kept' }]);
    const second = await stack.client.retry(first.id);
    expect(second.errors).toMatchObject([{ step: 'uploadAttachment', code: 'elo-guid-not-kept' }]);

    const { status, sord } = await stack.client.retry(first.id);
    expect([status, ...stack.at('¶Plain¶x').map(({ guid }) => guid)]).toEqual(['filed', sord.guid]);
    expect(stack.children(sord.id)).toHaveLength(1);
  });
});
