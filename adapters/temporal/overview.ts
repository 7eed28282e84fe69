import type { Client } from '@temporalio/client';
import { CAUSE_ATTRIBUTES } from '../../contract/names';
import { attentionOf, type Group, type Summary } from '../../contract/overview';
import { GRPC, hasGrpcStatus } from './connect';
import { CONDITIONS, search } from './submissions';

const ORDER: Group['status'][] = ['blocked', 'waiting', 'incomplete'];

/** What is blocked, waiting or incomplete. It never reads the runs that are simply filed. */
export async function readOverview(
  temporal: Client,
  taskQueue: string,
): Promise<{ groups: Group[]; summaries: Summary[] }> {
  const { running, paused, failed, 'filed-with-warnings': withWarnings } = CONDITIONS;
  const find = (ended: string): Promise<Summary[]> =>
    search(temporal, taskQueue, {
      condition: `(${running} OR ${paused} OR ${ended})`,
      matches: (summary) => attentionOf(summary) !== undefined,
      listsUndecryptable: true,
    });
  // A form can give each submission a harmless warning. The optional search attributes let Temporal leave those out.
  const mayNeedAttention = `(${CAUSE_ATTRIBUTES.code.name} IS NULL OR ${CAUSE_ATTRIBUTES.attention.name} IS NOT NULL)`;
  const summaries = await find(`${failed} OR (${withWarnings} AND ${mayNeedAttention})`).catch((error) => {
    if (!hasGrpcStatus(error, GRPC.invalidArgument)) throw error;
    return find(`${failed} OR ${withWarnings}`);
  });
  return { groups: groupsOf(summaries), summaries };
}

/** Blocked groups come first, and within each status the oldest. */
export function groupsOf(summaries: Summary[]): Group[] {
  const sinceOf = ({ since, startedAt }: Summary): string => since ?? startedAt;
  const groups = new Map<string, Group>();
  for (const summary of summaries.toSorted((a, b) => Date.parse(sinceOf(a)) - Date.parse(sinceOf(b)))) {
    const { id, step = '', code = '', expiresAt } = summary;
    const status = attentionOf(summary);
    if (!status) continue;
    const key = JSON.stringify([status, step, code]);
    const group: Group = groups.get(key) ?? { status, step, code, count: 0, ids: [], since: sinceOf(summary) };
    group.count = group.ids.push(id);
    if (expiresAt && (!group.expiresAt || expiresAt < group.expiresAt)) group.expiresAt = expiresAt;
    groups.set(key, group);
  }
  return [...groups.values()].sort((a, b) => ORDER.indexOf(a.status) - ORDER.indexOf(b.status));
}
