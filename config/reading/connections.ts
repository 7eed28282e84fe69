import { connectionSchema } from '../schema/connection';
import type { Node } from '../syntax/nodes';
import type { Connection } from '../types';
import { Catalog } from './catalog';
import { type Checked, check, toSettings } from './check';
import { isOtherType, type Scope } from './scope';

export function readConnections(nodes: Node[], outer: Scope): Catalog<Connection> {
  const connections = new Catalog<Connection>('connection', 'connections.connection');
  for (const node of nodes) {
    const id = outer.peek(node, 'id');
    const type = outer.peek(node, 'type');
    const scope = outer.of('Connection', id);
    if (isOtherType(type)) {
      scope.skip(node, `its type is ${type.shown} and not ELO`);
      connections.skip(id);
    } else {
      const written = check(connectionSchema, node, 'The connection', scope);
      connections.add(id, written && toConnection(written), scope);
    }
  }
  return connections;
}

function toConnection(written: Checked<typeof connectionSchema>): Connection | undefined {
  const settings = toSettings(connectionSchema, written);
  if (!settings) return undefined;
  const { type: _, ...connection } = settings;
  return connection;
}
