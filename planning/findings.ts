import type { Finding } from '../contract/report';
import { Rejection } from './plan';

const MAX_FINDINGS_PER_CODE = 20;

/** What planning has to say so far. A problem rejects the submission, a warning does not. */
export interface Findings {
  problems: Finding[];
  warnings: Finding[];
}

/** Drops repeats and sums up the rest of a long run of one code, so that a report stays small. */
export function condense(findings: Finding[]): Finding[] {
  const distinct = new Map(findings.map((finding) => [JSON.stringify(finding), finding]));
  const counts = new Map<string, number>();
  const kept = [...distinct.values()].filter(({ code }) => {
    const count = (counts.get(code) ?? 0) + 1;
    counts.set(code, count);
    return count <= MAX_FINDINGS_PER_CODE;
  });
  const summaries = [...counts]
    .filter(([, count]) => count > MAX_FINDINGS_PER_CODE)
    .map(([code, count]) => ({
      code,
      message: `Only ${MAX_FINDINGS_PER_CODE} of ${count} findings of the kind "${code}" are listed.`,
    }));
  return [...kept, ...summaries];
}

export function rejectIfAny(problems: Finding[]): void {
  if (problems.length > 0) throw new Rejection(condense(problems));
}

export function asSentence(text: string): string {
  return /[.!?]$/.test(text) ? text : `${text}.`;
}
