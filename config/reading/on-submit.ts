import type { Template } from '../../expressions/types';
import { splitFixedPath } from '../../planning';
import type { Mapping, OnSubmit } from '../../planning/form';
import type { mappingSchema, onSubmitSchema } from '../schema/form';
import { MISREAD_UTF8 } from '../text-file';
import type { Checked } from './check';
import { type Compiler, encodingMistake } from './compiler';
import type { Context } from './context';
import { requireEloConnection } from './context';
import type { Scope, Setting } from './scope';

type Written = Checked<typeof onSubmitSchema>;

const UNUSED_IN_DELETE = ['path', 'folderName', 'mask', 'fileMask', 'workflow', 'workflowname', 'maps'] as const;

export function readOnSubmit(
  written: Written,
  context: Context,
  compiler: Compiler,
  scope: Scope,
): OnSubmit | undefined {
  const path = (setting: Setting | undefined): Template | undefined => compiler.template(checkPath(setting, scope));
  // In the order of evaluation, so that a warning about a variable points to its first use.
  const settings = {
    mapping: written.mapping && readMapping(written.mapping, compiler, scope),
    fieldProcessors: compiler.processors(written.fieldProcessor),
    conditions: written.conditions.flatMap((condition) => {
      const expression = compiler.template(condition.expression, 'A condition');
      return expression ? [{ expression, errorMessage: condition.errorMessage?.value }] : [];
    }),
    maps: written.maps.map((map) => ({
      domain: map.domain.value,
      type: map.type.value,
      fieldProcessors: compiler.processors(map.fieldProcessor),
    })),
    path: path(written.path),
    folderName: compiler.template(trimmed(written.folderName)),
    sourcePath: path(written.sourcePath),
    mask: written.mask?.value,
    fileMask: written.fileMask?.value,
    workflow: written.workflow?.value,
    workflowName: compiler.template(trimmed(written.workflowname)),
    index: readIndex(written.index, context, scope),
    within: readWithin(written.within, scope),
  };
  const { connection, mode } = written;
  requireEloConnection(connection, context.connections, scope);
  checkMode(written, scope);
  return connection && mode && { connection: connection.value, mode: mode.value, ...settings };
}

/** An empty template is an unset one. */
function trimmed(setting: Setting | undefined): Setting | undefined {
  return setting?.value.trim() ? { ...setting, value: setting.value.trim() } : undefined;
}

function checkMode(written: Written, scope: Scope): void {
  const mode = written.mode?.value;
  const placeOf = (key: 'path' | 'folderName' | 'sourcePath'): Setting | Written['place'] | undefined =>
    written[key] ? trimmed(written[key]) : written.present.get(key);
  const sourcePath = placeOf('sourcePath');

  if (sourcePath && mode === 'CREATE' && !placeOf('path')) {
    scope.report('error', sourcePath, 'sourcePath needs a path to copy to. Add "path", or remove sourcePath.');
  } else if (sourcePath && mode && mode !== 'CREATE') {
    const remedy = mode === 'UPDATE' ? 'Remove it; "path" moves a folder.' : 'Remove it.';
    scope.report('error', sourcePath, `sourcePath works only in mode CREATE, not in ${mode}. ${remedy}`);
  }
  if (mode === 'CREATE' && !placeOf('folderName')) {
    const place = written.folderName ?? written.place;
    scope.report('error', place, 'Mode CREATE needs a "folderName" that is not empty. Add one.');
  }
  const unused = mode === 'DELETE' ? UNUSED_IN_DELETE : mode === 'CREATE' ? (['within'] as const) : [];
  for (const key of unused) {
    const place = written.present.get(key);
    if (place) scope.report('warning', place, `${key} has no effect in mode ${mode}. Remove it.`);
  }
}

/** Gives the path with a leading ¶, and without a trailing one or the `ARCPATH:` of ELO's scripts. */
function checkPath(written: Setting | undefined, scope: Scope): Setting | undefined {
  const setting = trimmed(written);
  if (!setting) return undefined;
  const literal = setting.value.replace(/\{\{.*?\}\}/gs, 'x');
  if (MISREAD_UTF8.test(setting.value) || setting.value.includes('\uFFFD')) {
    scope.report('error', setting, encodingMistake(setting));
    return undefined;
  }
  if (/¶\s*¶/.test(literal)) {
    scope.report('error', setting, `${setting.key} has two ¶ with no name between them. Remove one.`);
  } else if (!literal.includes('¶') && /[/\\?]/.test(literal)) {
    scope.report('warning', setting, `${setting.key} has no ¶, so it names one folder. Put ¶ between folder names.`);
  }
  const value = setting.value.replace(/^ARCPATH:(?=¶)/i, '').replace(/(?<=.)¶$/s, '');
  return { ...setting, value: /^(¶|\{\{)/.test(value) ? value : `¶${value}` };
}

function readWithin(written: Setting | undefined, scope: Scope): string[] | undefined {
  const setting = checkPath(written, scope);
  if (setting?.value.includes('{{')) scope.report('error', setting, 'within must be a fixed path, not a template.');
  return setting && splitFixedPath(setting.value);
}

function readIndex(references: Setting[], { sources }: Context, scope: Scope): string[] {
  for (const reference of references) {
    sources.require(reference, scope);
    if (sources.isSkipped(reference)) {
      scope.report('warning', reference, `The source ${reference.shown} is skipped, so it is not reindexed.`);
    }
  }
  return [...new Set(references.filter((reference) => !sources.isSkipped(reference)).map(({ value }) => value))];
}

function readMapping(written: Checked<typeof mappingSchema>, compiler: Compiler, scope: Scope): Mapping {
  const exclude = written.exclude.map(({ value }) => value);
  const inputFields = written.inputFields?.value ?? (exclude.length > 0 ? 'excludeSome' : 'keepAll');
  if (written.inputFields && inputFields === 'keepAll' && exclude.length > 0) {
    scope.report('error', written.inputFields, 'keepAll contradicts "exclude". Write excludeSome, or remove exclude.');
  }
  const fields = written.fields.flatMap(({ field, formula: source }) => {
    const formula = compiler.formula(source, `The formula of ${field?.shown ?? 'a field'}`);
    return field && formula ? [{ field: field.value, formula }] : [];
  });
  return { inputFields, exclude, fields };
}
