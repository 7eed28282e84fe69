import { expect, test } from 'vitest';
import { compileFormula, compileInsertion, compileTemplate } from '../../expressions';
import { originDependenciesOf } from '../../planning';

const processor = (field, source) => ({ field, value: compileTemplate(source) });

function dependenciesOf(onSubmit, pages = []) {
  const form = {
    dialog: { pages },
    onSubmit: { mode: 'UPDATE', conditions: [], fieldProcessors: [], maps: [], ...onSubmit },
  };
  const { readsAny, reads, computed } = originDependenciesOf(form);
  return { readsAny, reads: ['A', 'B'].filter(reads), computed };
}

test('a form without ORIGIN_ values depends on none', () => {
  expect(dependenciesOf({ fieldProcessors: [processor('X', '{{A}}')] })).toEqual({
    readsAny: false,
    reads: [],
    computed: [],
  });
});

test('a value is followed through the mapping and the processors into maps, the name and the place', () => {
  expect(
    dependenciesOf({
      mapping: { fields: [{ field: 'next', formula: compileFormula('ORIGIN_A + 1') }] },
      fieldProcessors: [{ field: 'Y', insert: compileInsertion('${payload.next}') }, processor('PLAIN', '{{B}}')],
      maps: [
        { domain: 'Objekte', type: 'string', fieldProcessors: [processor('M', '{{Y}}'), processor('N', '{{PLAIN}}')] },
      ],
      folderName: compileTemplate('{{Y}}'),
      path: compileTemplate('¶{{PLAIN}}'),
    }),
  ).toEqual({ readsAny: true, reads: ['A'], computed: ['attribute/NEXT', 'attribute/Y', 'name', 'map/objekte/M'] });
});

test('a result that is replaced by a plain value is no longer computed', () => {
  const fieldProcessors = [processor('X', '{{ORIGIN_A}}'), processor('X', 'fixed')];
  expect(dependenciesOf({ fieldProcessors })).toEqual({ readsAny: true, reads: ['A'], computed: [] });
});

test('conditions of the form and of its pages read values, but compute nothing', () => {
  const pages = [{ fields: [], conditions: [{ operand1: 'ORIGIN_B', operand2: 'open' }] }];
  const conditions = [{ expression: compileTemplate('{{eq ORIGIN_A "open"}}') }];
  expect(dependenciesOf({ conditions }, pages)).toEqual({ readsAny: true, reads: ['A', 'B'], computed: [] });
});

test('a name that is put together may be any value', () => {
  const fieldProcessors = [processor('X', '{{lookup this (stringFormat "ORIGIN_%s" KEY)}}')];
  expect(dependenciesOf({ fieldProcessors })).toEqual({ readsAny: true, reads: ['A', 'B'], computed: ['attribute/X'] });
});

test.each([
  [compileTemplate('{{ORIGIN_P.A}}'), ['P.A']],
  [compileTemplate('{{[ORIGIN_P.B]}} {{ORIGIN_A}}'), ['P.A', 'P.B']],
  [compileTemplate('{{#with ORIGIN_P}}{{A}}{{/with}}'), ['P.A', 'P.B']],
  [compileTemplate('{{#each ORIGIN_L}}{{C}}{{/each}}'), ['L']],
  [compileTemplate('{{ORIGIN_L.[0].C}}'), ['L']],
  [compileTemplate('{{ORIGIN_C}}'), ['L']],
  [compileFormula('ORIGIN_P["B"] + ORIGIN_L.B'), ['P.B', 'L']],
  [compileFormula('ORIGIN_P[X]'), ['P.A', 'P.B']],
  [compileInsertion('${payload.ORIGIN_P.A}'), ['P.A']],
])('an aspect is read through $0.source', (expression, keys) => {
  const associations = [
    { name: 'P', isList: false, lines: [{ key: 'A' }, { key: 'B' }] },
    { name: 'L', isList: true, lines: [{ key: 'B' }, { key: 'C' }] },
  ];
  const onSubmit = { mode: 'UPDATE', conditions: [{ expression }], fieldProcessors: [], maps: [] };
  const { reads } = originDependenciesOf({ dialog: { pages: [] }, onSubmit }, associations);
  expect(['P.A', 'P.B', 'L'].filter(reads)).toEqual(keys);
});

test('a value is followed through a result with a dot in its name', () => {
  const fieldProcessors = [processor('P.X', '{{ORIGIN_A}}'), processor('Y', '{{P.X}}'), processor('Z', '{{P.OTHER}}')];
  expect(dependenciesOf({ fieldProcessors }).computed).toEqual(['attribute/P.X', 'attribute/Y']);
});
