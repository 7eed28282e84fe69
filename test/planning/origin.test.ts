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
