import type { Subscriber } from '../../adapters/store';
import type { Section } from '../../config/types';
import type { Change, Viewer } from '../../contract/entries';
import { isBlank, ownValue, toText } from '../../expressions/values';
import { hasRole } from '../../planning';

/** A batch as one kind of viewer sees it. */
export interface View {
  changes: ReadonlyMap<string, Change>;
  counts: { totalCount: number; createdCount: number; updatedCount: number };
}

/** Who gets what: a message about one change, or without `change` one about the section. */
export interface Recipient {
  device: string;
  view: View;
  change?: Change;
}

export function recipientsOf(section: Section, changes: Change[], subscribers: Subscriber[]): Recipient[] {
  const viewOf = createViews(section, changes);
  return subscribers.flatMap(({ device, viewer, wantsSection, entryKeys }) => {
    if (!hasRole(section.roles, viewer.role)) return [];
    const view = viewOf(viewer);
    // The section's message covers the entries too, so a device that wants both gets one.
    if (wantsSection && view.changes.size > 1) return [{ device, view }];
    const keys = wantsSection ? [...view.changes.keys()] : entryKeys;
    return keys.flatMap((key) => (view.changes.has(key) ? { device, view, change: view.changes.get(key) } : []));
  });
}

/** Viewers with the same custom fields share a view, and an index keeps each view from scanning the whole batch. */
function createViews({ visibleWhen }: Section, changes: Change[]): (viewer: Viewer) => View {
  const index = new Map<string, Change[]>();
  for (const change of changes) {
    const [first] = visibleWhen;
    for (const value of first ? valuesOf(change, first.entryField) : ['']) {
      if (!index.get(value)?.push(change)) index.set(value, [change]);
    }
  }

  const views = new Map<string, View>();
  return ({ customFields }) => {
    const own = visibleWhen.map(({ customField }) => toText(ownValue(customFields, customField) ?? '').trim());
    const isVisible = (change: Change): boolean =>
      visibleWhen.every(({ entryField }, at) => valuesOf(change, entryField).includes(own[at] ?? ''));
    const view = views.get(JSON.stringify(own)) ?? toView((index.get(own[0] ?? '') ?? []).filter(isVisible));
    views.set(JSON.stringify(own), view);
    return view;
  };
}

/** Blank values are left out. Otherwise an entry without the field would match every user who lacks it too. */
function valuesOf({ entry }: Change, field: string): string[] {
  const value = ownValue(entry.data, field) ?? ownValue(entry, field);
  return [value].flat().flatMap((item) => (isBlank(item) ? [] : toText(item).trim()));
}

function toView(visible: Change[]): View {
  const changes = new Map(visible.map((change) => [change.entry.key, change]));
  const createdCount = [...changes.values()].filter(({ action }) => action === 'created').length;
  return { changes, counts: { totalCount: changes.size, createdCount, updatedCount: changes.size - createdCount } };
}
