import type { User } from '../contract/submission';
import { quote } from '../expressions/values';
import { Rejection } from './findings';
import type { Form } from './form';

/** No roles, or ANONYMOUS among them, admits anyone. ADMIN is admitted everywhere; no other role includes another. */
export function hasRole(allowedRoles: readonly string[], role: string | undefined): boolean {
  const allowed = allowedRoles.map(normalise);
  if (allowed.length === 0 || allowed.includes('ANONYMOUS')) return true;
  return !!role && ['ADMIN', ...allowed].includes(normalise(role));
}

export function checkRole(form: Form, user: User | undefined): void {
  if (hasRole(form.roles, user?.role)) return;
  const needed = `The form ${quote(form.id)} needs the role ${form.roles.join(' or ')}`;
  const actual = user?.role ? `you have the role ${quote(user.role)}` : 'the submission names no role';
  throw new Rejection([{ code: 'role-not-allowed', message: `${needed}, but ${actual}.` }]);
}

function normalise(role: string): string {
  return role.trim().toUpperCase();
}
