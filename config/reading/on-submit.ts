import type { Template } from '../../expressions/types';
import { splitFixedPath } from '../../planning';
import type { Mapping, OnSubmit } from '../../planning/form';
import type { mappingSchema, onSubmitSchema } from '../schema/form';
import { MISREAD_UTF8 } from '../text-file';
import { type Declarations, requireEloConnection } from './catalog';
import type { Checked } from './check';
import { type Compiler, encodingMistake } from './compiler';
import { readScope } from './guards';
import type { Reader, Setting } from './reader';

type Written = Checked<typeof onSubmitSchema>;

const STEPS_THAT_WARN = ['uploadAttachment', 'startEloWorkflow', 'reindex'] as const;
const UNUSED_IN_DELETE = ['path', 'folderName', 'mask', 'fileMask', 'workflow', 'workflowname', 'maps'] as const;

export function readOnSubmit(
  written: Written,
  declared: Declarations,
  compiler: Compiler,
  reader: Reader,
): OnSubmit | undefined {
  const path = (setting: Setting | undefined): Template | undefined => compiler.template(checkPath(setting, reader));
  // In the order of evaluation, so that a warning about a variable points to its first use.
  const settings = {
    mapping: written.mapping && readMapping(written.mapping, compiler, reader),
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
    ...readScope(written, declared, reader),
    within: readWithin(written.within, reader),
    raised: STEPS_THAT_WARN.filter((step) => written.severity?.[step].value === 'error'),
  };
  const { connection, mode } = written;
  requireEloConnection(connection, declared, reader);
  checkMode(written, reader);
  return connection && mode && { connection: connection.value, mode: mode.value, ...settings };
}

/** An empty template counts as not set. */
function trimmed(setting: Setting | undefined): Setting | undefined {
  return setting?.value.trim() ? { ...setting, value: setting.value.trim() } : undefined;
}

function checkMode(written: Written, reader: Reader): void {
  const mode = written.mode?.value;
  const placeOf = (key: 'path' | 'folderName' | 'sourcePath'): Setting | Written['place'] | undefined =>
    written[key] ? trimmed(written[key]) : written.present.get(key);
  const sourcePath = placeOf('sourcePath');

  if (sourcePath && mode === 'CREATE' && !placeOf('path')) {
    reader.error(sourcePath, 'sourcePath needs a path to copy to. Add "path", or remove sourcePath.');
  } else if (sourcePath && mode && mode !== 'CREATE') {
    const remedy = mode === 'UPDATE' ? 'Remove it; "path" moves a folder.' : 'Remove it.';
    reader.error(sourcePath, `sourcePath works only in mode CREATE, not in ${mode}. ${remedy}`);
  }
  if (mode === 'CREATE' && !placeOf('folderName')) {
    const place = written.folderName ?? written.place;
    reader.error(place, 'Mode CREATE needs a "folderName" that is not empty. Add one.');
  }
  if (mode === 'CREATE' && written.within && !placeOf('path')) {
    reader.error(written.within, 'within needs a "path" inside it. Without one, CREATE files into the Chaosablage.');
  }
  for (const key of mode === 'DELETE' ? UNUSED_IN_DELETE : []) {
    const place = written.present.get(key);
    if (place) reader.warn(place, `${key} has no effect in mode ${mode}. Remove it.`);
  }
}

/** Gives the path with a leading ¶, and without a trailing one or the `ARCPATH:` of ELO's scripts. */
function checkPath(written: Setting | undefined, reader: Reader): Setting | undefined {
  const setting = trimmed(written);
  if (!setting) return undefined;
  const literal = setting.value.replace(/\{\{.*?\}\}/gs, 'x');
  if (MISREAD_UTF8.test(setting.value) || setting.value.includes('\uFFFD')) {
    reader.error(setting, encodingMistake(setting));
    return undefined;
  }
  if (/¶\s*¶/.test(literal)) {
    reader.error(setting, `${setting.key} has two ¶ with no name between them. Remove one.`);
  } else if (!literal.includes('¶') && /[/\\?]/.test(literal)) {
    reader.warn(setting, `${setting.key} has no ¶, so it names one folder. Put ¶ between folder names.`);
  }
  const value = setting.value.replace(/^ARCPATH:(?=¶)/i, '').replace(/(?<=.)¶$/s, '');
  return { ...setting, value: /^(¶|\{\{)/.test(value) ? value : `¶${value}` };
}

function readWithin(written: Setting | undefined, reader: Reader): string[] | undefined {
  const setting = checkPath(written, reader);
  if (setting?.value.includes('{{')) reader.error(setting, 'within must be a fixed path, not a template.');
  return setting && splitFixedPath(setting.value);
}

function readMapping(written: Checked<typeof mappingSchema>, compiler: Compiler, reader: Reader): Mapping {
  const exclude = written.exclude.map(({ value }) => value);
  const inputFields = written.inputFields?.value ?? (exclude.length > 0 ? 'excludeSome' : 'keepAll');
  if (written.inputFields && inputFields === 'keepAll' && exclude.length > 0) {
    reader.error(written.inputFields, 'keepAll contradicts "exclude". Write excludeSome, or remove exclude.');
  }
  const fields = written.fields.flatMap(({ field, formula: source }) => {
    const formula = compiler.formula(source, `The formula of ${field?.shown ?? 'a field'}`);
    return field && formula ? [{ field: field.value, formula }] : [];
  });
  return { inputFields, exclude, fields };
}
