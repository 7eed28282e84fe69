// Who may see an entry. Push, scope STRICT and Entry fields all ask `maySee`.
import { type Entry, entryFields, type Viewer } from '../contract/entries';
import { compose, isBlank, ownValue, toText } from '../expressions/values';
import { hasRole } from './roles';

export interface AccessRules {
  /** Who may see the entries. Empty: anyone. */
  roles: string[];
  /** Each entry field must equal the user's custom field. Absent: a custom field filters the field of its own name. */
  visibleWhen?: { entryField: string; customField: string }[];
}

/** For a source that has no section. */
export const DEFAULT_ACCESS: AccessRules = { roles: [] };

/** A value that one of an entry's fields must have. */
export interface Filter {
  field: string;
  value: string;
  /** It comes from the default rule, which passes an entry that lacks the field. */
  isImplicit: boolean;
}

export function maySee(rules: AccessRules, viewer: Viewer, entry: Entry): boolean {
  return (
    hasRole(rules.roles, viewer.role) &&
    filtersOf(rules, viewer).every((filter) => admittedValues(entry, filter)?.includes(filter.value) ?? true)
  );
}

export function filtersOf({ visibleWhen }: AccessRules, { customFields }: Viewer): Filter[] {
  const pairs = visibleWhen ?? Object.keys(customFields ?? {}).map((name) => ({ entryField: name, customField: name }));
  return pairs.map(({ entryField, customField }) => ({
    field: entryField,
    value: spell(ownValue(customFields, customField) ?? ''),
    isImplicit: !visibleWhen,
  }));
}

/**
 * The values with which a user passes the filter, or `undefined` if it does not apply to this entry. A blank value
 * admits nobody, and neither does a field whose processor failed.
 */
export function admittedValues(entry: Entry, { field, isImplicit }: Omit<Filter, 'value'>): string[] | undefined {
  const { data, failed = [] } = entry;
  const names = isImplicit ? namesLike(field, [...Object.keys(data), ...failed]) : [field];
  if (names.length === 0) return undefined;
  if (names.some((name) => failed.includes(name))) return [];
  const fields = isImplicit ? data : entryFields(entry);
  const values = names.flatMap((name) => ownValue(fields, name));
  return [...new Set(values.filter((value) => !isBlank(value)).map(spell))];
}

/** ELO's keys are upper case and an identity provider's often are not. That must not turn a filter off. */
function namesLike(wanted: string, names: string[]): string[] {
  if (names.includes(wanted)) return [wanted];
  const folded = spell(wanted).toUpperCase();
  return names.filter((name) => name.toUpperCase() === folded);
}

function spell(value: unknown): string {
  return compose(toText(value)).trim();
}

/** For `pilcrow check`. */
export function describeAccess({ roles, visibleWhen }: AccessRules): string {
  const who = hasRole(roles, undefined) ? 'every user' : `users with the role ${roles.join(' or ')}`;
  if (visibleWhen?.length === 0) return `open to ${who}; no filter (visibleWhen is empty)`;
  const pairs = visibleWhen?.map(({ entryField, customField }) => `${entryField} = the user's ${customField}`);
  const filter = pairs
    ? `visibleWhen: ${pairs.join(' and ')}`
    : "the user's custom fields, each against the entry's field of the same name";
  return `open to ${who}; filtered by ${filter}`;
}
