// What a report says about the model's fields.
import type { Report } from '../../client';
import { HEAD } from './archive';
import type { Event } from './journal';
import { isMapKey } from './model';

export function reportsOf(events: Event[], id: string): Report[] {
  return events.flatMap((event) => (event.type === 'reported' && event.id === id ? [event.report] : []));
}

export function isFiled(report: Report | undefined): boolean {
  return report?.status === 'filed' || report?.status === 'filed-with-warnings';
}

const STEPS: Record<string, string> = { name: 'renameFolder', place: 'moveFolder', mask: 'setMask' };
export const stepOf = (field: string): string => STEPS[field] ?? (isMapKey(field) ? 'writeMapFields' : 'setAttributes');
export const keyOf = (field: string): string => field.replace(/.*\//, '');
/** A report may name a line with its association. */
const lineOf = (key: string): string => key.replace(`${HEAD}.`, '');

export function supersededIn({ warnings }: Report): { step: string; key: string }[] {
  return warnings
    .filter(({ code }) => code === 'superseded')
    .flatMap(({ step, subject = '' }) => subject.split(', ').map((key) => ({ step, key: lineOf(key) })));
}

/** A report claims a value by listing it as written, or by being filed or past its step without calling it superseded. */
export function claimsWritten(report: Report, field: string): boolean {
  const [step, key] = [stepOf(field), keyOf(field)];
  const steps = report.steps.filter(
    (entry) => entry.step === step && (!isMapKey(field) || entry.subject?.split('/')[0] === field.split('/')[0]),
  );
  if (steps.some(({ written }) => written?.map(lineOf).includes(key))) return true;
  if (supersededIn(report).some((named) => named.step === step && named.key === key)) return false;
  return isFiled(report) || steps.some(({ status }) => status === 'done');
}
