import type { StepResult, Task } from '../../contract/plan';
import type { Finding, Problem, StepReport } from '../../contract/report';
import type { Severity } from './steps';

/** One line of the report, with its problems. They are dropped when the line is tried again. */
export interface StepRecord extends StepReport {
  warnings: Problem[];
  errors: Problem[];
  /** Absent if this run has had nothing to do for it. */
  task?: Task;
}

export function pendingRecord(record: Omit<StepReport, 'status'>, task?: Task): StepRecord {
  const { step, subject, written, correction } = record;
  return { step, subject, written, correction, status: 'pending', warnings: [], errors: [], task };
}

export function recordResult(record: StepRecord, result: StepResult): void {
  record.warnings = problemsOf(record, result.warnings ?? []);
  record.status = record.warnings.length > 0 ? 'warning' : 'done';
  const written = record.task?.keys?.filter((key) => !result.unwritten?.includes(key));
  record.written = written && [...new Set([...(record.written ?? []), ...written])];
  record.outcome = result.outcome;
  record.dropped = result.dropped && Object.keys(result.dropped);
}

export function recordFailure(record: StepRecord, findings: Finding[], severity: Severity = 'error'): void {
  record.status = severity;
  record[record.status === 'error' ? 'errors' : 'warnings'] = problemsOf(record, findings);
}

/** A finding without a subject of its own is about the record's file, map or source. */
export function problemsOf(record: StepRecord, findings: Finding[]): Problem[] {
  return findings.map(({ code, message, subject = record.subject }) => ({ step: record.step, code, message, subject }));
}
