import type { Subscriber } from '../../adapters/store';
import type { Section } from '../../config/types';
import type { Change, Viewer } from '../../contract/entries';
import { admittedValues, type Filter, filtersOf, maySee } from '../../planning/visibility';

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
    const view = viewOf(viewer);
    // The section's message covers the entries too, so a device that wants both gets one.
    if (wantsSection && view.changes.size > 1) return [{ device, view }];
    const keys = wantsSection ? [...view.changes.keys()] : entryKeys;
    return keys.flatMap((key) => (view.changes.has(key) ? { device, view, change: view.changes.get(key) } : []));
  });
}

/** A batch by the values of one field. */
interface Index {
  byValue: Map<string, Change[]>;
  /** The changes to which a filter on the field does not apply. */
  unfiltered: Change[];
}

/** Viewers with the same role and filters share a view, and an index keeps each view from scanning the whole batch. */
function createViews(section: Section, changes: Change[]): (viewer: Viewer) => View {
  const indexes = new Map<string, Index>();
  const views = new Map<string, View>();
  return (viewer) => {
    const filters = filtersOf(section, viewer).flatMap((filter) => {
      const index = indexes.get(filter.field) ?? indexBy(filter, changes);
      indexes.set(filter.field, index);
      return index.unfiltered.length < changes.length ? { filter, index } : [];
    });
    const identity = JSON.stringify([viewer.role, filters.map(({ filter }) => filter)]);
    const known = views.get(identity);
    if (known) return known;

    const candidates = filters
      .map(({ filter, index }) => index.unfiltered.concat(index.byValue.get(filter.value) ?? []))
      .reduce((fewest, others) => (others.length < fewest.length ? others : fewest), changes);
    const view = toView(candidates.filter(({ entry }) => maySee(section, viewer, entry)));
    views.set(identity, view);
    return view;
  };
}

function indexBy(filter: Filter, changes: Change[]): Index {
  const index: Index = { byValue: new Map(), unfiltered: [] };
  for (const change of changes) {
    const values = admittedValues(change.entry, filter);
    if (!values) index.unfiltered.push(change);
    for (const value of values ?? []) {
      if (!index.byValue.get(value)?.push(change)) index.byValue.set(value, [change]);
    }
  }
  return index;
}

function toView(visible: Change[]): View {
  const changes = new Map(visible.map((change) => [change.entry.key, change]));
  const createdCount = [...changes.values()].filter(({ action }) => action === 'created').length;
  return { changes, counts: { totalCount: changes.size, createdCount, updatedCount: changes.size - createdCount } };
}
