import { noteEntryField, noteProcessors } from '../checks/entry-fields';
import { checkRunAt } from '../checks/run-at';
import { quoted } from '../problems';
import { runDelaySchema, sourceSchema } from '../schema/source';
import type { MappingNode, Node } from '../syntax/nodes';
import type { Source } from '../types';
import { type Declarations, requireEloConnection } from './catalog';
import { type Checked, check } from './check';
import { Compiler } from './compiler';
import { childOf, isOtherType, type Reader, type Setting } from './reader';

type Written = Checked<typeof sourceSchema>;

export function readSources(nodes: Node[], declared: Declarations, outer: Reader): void {
  for (const node of nodes) {
    const id = outer.peek(node, 'id');
    const type = outer.peek(node, 'sourceType');
    const reader = outer.forItem('Source', id);
    if (isOtherType(type)) {
      reader.skip(node, `its sourceType is ${type.shown} and not elo`);
      declared.sources.skip(id);
    } else if (!type && declared.connections.isSkipped(outer.peek(node, 'conn'))) {
      reader.skip(node, 'its connection is not of type ELO');
      declared.sources.skip(id);
    } else {
      const written = check(sourceSchema, node, 'The source', reader);
      const source = written && toSource(written, node, declared, reader);
      if (childOf(node, 'conn') || type) declared.sources.add(id, source, reader);
      else declared.sources.skip(id);
    }
  }
}

function toSource(written: Written, node: Node, declared: Declarations, reader: Reader): Source | undefined {
  const { id, conn, sourceSpecific } = written;
  const compiler = new Compiler(reader, declared.geocoding, 'warning');
  const fieldProcessors = compiler.processors(written.fieldProcessor);
  const maps = [...sourceSpecific.maps, ...written.maps].map((map) => ({
    domain: map.domain.value,
    name: map.name?.value,
    type: map.type.value,
    fieldProcessors: compiler.processors(map.fieldProcessor),
  }));
  const runInterval = readSchedule(written, reader);
  if (written.runAt) checkRunAt(written.runAt, declared.timeZone, reader);

  requireEloConnection(conn, declared, reader);
  if (!written.present.has('conn')) {
    const remedy = 'Add "conn" with the id of an ELO connection.';
    if (written.sourceType) reader.error(written.place, `The source lacks its connection. ${remedy}`);
    else reader.warn(written.place, `Skipped, because it has no connection. ${remedy}`);
  } else if (!sourceSpecific.present.has('mask') && sourceSpecific.searchParams.length === 0) {
    reader.warn(written.place, 'It covers every object in the repository. Add sourceSpecific.mask.');
  }
  if (!id || !conn) return undefined;
  const source: Source = {
    id: id.value,
    connection: conn.value,
    key: unlessDefault(written.key, 'sord.guid'),
    keyName: unlessDefault(written.keyName, 'sord.name'),
    mask: sourceSpecific.mask?.value,
    searchParams: sourceSpecific.searchParams.flatMap(({ name, value }) =>
      name && value ? [{ key: name.value, value: value.value }] : [],
    ),
    unappliedFilters: unappliedFilters(sourceSpecific.place as MappingNode),
    fieldProcessors,
    maps,
    runInterval,
    runDelayMs: readDelay(written, node, reader),
  };
  noteProcessors(source, compiler.origins);
  for (const place of [written.key, written.keyName]) {
    if (place && !['sord.id', 'sord.guid', 'sord.name'].includes(place.value.toLowerCase()))
      noteEntryField(source, { name: place.value, shown: place.shown, key: place.key, place });
  }
  return source;
}

function unappliedFilters({ entries }: MappingNode): string[] | undefined {
  const keys = [...entries.keys()].filter((key) => /date|path|parent|folder|owner|filter/i.test(key));
  return keys.length > 0 ? keys.map(quoted) : undefined;
}

function unlessDefault(setting: Setting | undefined, fallback: string): string | undefined {
  return setting?.value.toLowerCase() === fallback ? undefined : setting?.value;
}

function readSchedule({ runInterval, runAt }: Written, reader: Reader): Source['runInterval'] {
  if (!runInterval?.value) return runAt && { cron: runAt.value };
  if (runAt) reader.error(runAt, 'runAt and runInterval exclude each other. Remove one of them.');
  if (runInterval.value < 1000) reader.error(runInterval, 'runInterval must be at least 1 second, or 0.');
  return { everyMs: runInterval.value };
}

/** A source without any time is read only on request. A wrong delay is a warning, because 0.1.0 ignored the key. */
function readDelay({ runDelay, runInterval, runAt }: Written, node: Node, reader: Reader): number | undefined {
  const isNever = runInterval?.value === 0 && !runAt;
  if (isNever || !(runInterval || runAt || runDelay)) return undefined;
  if (!runDelay) return 0;
  const delay = runDelaySchema.safeParse(reader.peek(node, 'runDelay')?.value ?? '');
  if (!delay.success) reader.warn(runDelay, `runDelay is ignored. It must be ${delay.error.issues[0]?.message}.`);
  return delay.data ?? 0;
}
