import { sourceSchema } from '../schema/source';
import type { Node } from '../syntax/nodes';
import type { Source } from '../types';
import { type Checked, check } from './check';
import { Compiler } from './compiler';
import type { Context } from './context';
import { requireEloConnection } from './context';
import { childOf, isOtherType, type Scope, type Setting } from './scope';

type Written = Checked<typeof sourceSchema>;

export function readSources(nodes: Node[], context: Context, outer: Scope): void {
  for (const node of nodes) {
    const id = outer.peek(node, 'id');
    const type = outer.peek(node, 'sourceType');
    const scope = outer.of('Source', id);
    if (isOtherType(type)) {
      scope.skip(node, `its sourceType is ${type.shown} and not elo`);
      context.sources.skip(id);
    } else if (!type && context.connections.isSkipped(outer.peek(node, 'conn'))) {
      scope.skip(node, 'its connection is not of type ELO');
      context.sources.skip(id);
    } else {
      const written = check(sourceSchema, node, 'The source', scope);
      const source = written && toSource(written, context, scope);
      if (childOf(node, 'conn') || type) context.sources.add(id, source, scope);
      else context.sources.skip(id);
    }
  }
}

function toSource(written: Written, context: Context, scope: Scope): Source | undefined {
  const { id, conn, sourceSpecific } = written;
  const compiler = new Compiler(scope, context.geocoding);
  const fieldProcessors = compiler.processors(written.fieldProcessor);
  const maps = [...sourceSpecific.maps, ...written.maps].map((map) => ({
    domain: map.domain.value,
    name: map.name?.value,
    type: map.type.value,
    fieldProcessors: compiler.processors(map.fieldProcessor),
  }));
  const runInterval = readSchedule(written, scope);

  requireEloConnection(conn, context.connections, scope);
  if (!written.present.has('conn')) {
    const remedy = 'Add "conn" with the id of an ELO connection.';
    if (written.sourceType) scope.report('error', written.place, `The source lacks its connection. ${remedy}`);
    else scope.report('warning', written.place, `Skipped, because it has no connection. ${remedy}`);
  } else if (!sourceSpecific.present.has('mask') && sourceSpecific.searchParams.length === 0) {
    scope.report('warning', written.place, 'It covers every object in the repository. Add sourceSpecific.mask.');
  }
  if (!id || !conn) return undefined;
  return {
    id: id.value,
    connection: conn.value,
    key: unlessDefault(written.key, 'sord.guid'),
    keyName: unlessDefault(written.keyName, 'sord.name'),
    mask: sourceSpecific.mask?.value,
    searchParams: sourceSpecific.searchParams.flatMap(({ name, value }) =>
      name && value ? [{ key: name.value, value: value.value }] : [],
    ),
    fieldProcessors,
    maps,
    runInterval,
  };
}

function unlessDefault(setting: Setting | undefined, fallback: string): string | undefined {
  return setting?.value.toLowerCase() === fallback ? undefined : setting?.value;
}

function readSchedule({ runInterval, runAt }: Written, scope: Scope): Source['runInterval'] {
  if (!runInterval?.value) return runAt && { cron: runAt.value };
  if (runAt) scope.report('error', runAt, 'runAt and runInterval exclude each other. Remove one of them.');
  if (runInterval.value < 1000) scope.report('error', runInterval, 'runInterval must be at least 1 second, or 0.');
  return { everyMs: runInterval.value };
}
