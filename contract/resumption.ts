import { isCorrectionList } from './corrections';
import type { Route, ValidateRequest } from './plan';
import { isOutstanding, type Problem, type Report, type StepReport } from './report';

/** The workflow's second argument: what an earlier run has finished, so that a new one does only the rest. */
export interface Resumption
  extends Pick<Report, 'submittedAt' | 'mode' | 'connection' | 'revision' | 'sord' | 'corrections'> {
  /** A finished step keeps its warnings when the history merely rolls over. */
  steps: (StepReport & { warnings?: Problem[] })[];
}

export const SKIPPED_BY_OPERATOR = 'skipped-by-operator';

/** For an operator's retry of a run that has ended. It reopens whatever failed, had a warning or was skipped. */
export function resumptionOf(report: Report): Resumption {
  const { submittedAt, mode, connection, revision, sord, corrections, steps, warnings } = report;
  const isUnfinished = ({ step, subject, status }: StepReport): boolean =>
    status === 'warning' ||
    status === 'error' ||
    warnings.some(
      (warning) => warning.code === SKIPPED_BY_OPERATOR && warning.step === step && warning.subject === subject,
    );
  const reopened = steps.map((step): StepReport => (isUnfinished(step) ? { ...step, status: 'pending' } : step));
  return { submittedAt, mode, connection, revision, sord, corrections, steps: reopened };
}

export function routeOf({ mode, connection }: Partial<Route>): Route | undefined {
  return mode && connection ? { mode, connection } : undefined;
}

/** Nothing before the first plan. */
export function progressOf({ sord, steps }: Pick<Resumption, 'sord' | 'steps'>): ValidateRequest['progress'] {
  const planned = steps.filter(({ step }) => step !== 'validate');
  const unfinished = new Set(planned.filter(isOutstanding).map(({ step }) => step));
  const uploads = planned.flatMap(({ step, subject }) => (step === 'uploadAttachment' && subject ? [subject] : []));
  return planned.length > 0 ? { sord, unfinished: [...unfinished], uploads } : undefined;
}

export function isResumption(value: unknown): value is Resumption {
  const { submittedAt, mode, connection, revision, sord, corrections, steps } = (value ?? {}) as Record<
    string,
    unknown
  >;
  const isTextOrAbsent = (member: unknown): boolean => member === undefined || typeof member === 'string';
  const isStep = (item: unknown): boolean => {
    const {
      step,
      subject,
      status,
      written = [],
      correction = 0,
      warnings = [],
    } = (item ?? {}) as Record<string, unknown>;
    const hasKeys = Array.isArray(written) && written.every(isTextOrAbsent);
    return (
      typeof step === 'string' &&
      isTextOrAbsent(subject) &&
      hasKeys &&
      Number.isSafeInteger(correction) &&
      Array.isArray(warnings) &&
      warnings.every((warning) => hasTexts(warning, ['step', 'code', 'message']) && isTextOrAbsent(warning.subject)) &&
      /^(done|skipped|pending)$/.test(typeof status === 'string' ? status : '')
    );
  };
  return (
    typeof submittedAt === 'string' &&
    !Number.isNaN(Date.parse(submittedAt)) &&
    [undefined, 'CREATE', 'UPDATE', 'DELETE'].includes(mode as string) &&
    isTextOrAbsent(connection) &&
    typeof revision === 'number' &&
    (sord === undefined || isSordRef(sord)) &&
    (corrections === undefined || isCorrectionList(corrections)) &&
    Array.isArray(steps) &&
    steps.every(isStep)
  );
}

function isSordRef(value: unknown): boolean {
  // ELO reads any other text in a GUID's place as a path or a search.
  return (
    hasTexts(value, ['guid', 'name', 'path']) &&
    /^\([\dA-F-]{36}\)$/i.test(String(value.guid)) &&
    Number.isSafeInteger(value.id)
  );
}

function hasTexts(value: unknown, members: string[]): value is Record<string, unknown> {
  return members.every((member) => typeof (value as Record<string, unknown> | null)?.[member] === 'string');
}
