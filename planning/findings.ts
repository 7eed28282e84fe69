import type { Finding } from '../contract/report';

const MAX_FINDINGS_PER_CODE = 20;

/** The submission is refused, for all of these reasons. */
export class Rejection extends Error {
  override readonly name = 'Rejection';

  constructor(readonly findings: Finding[]) {
    super(findings.map((finding) => finding.message).join(' '));
  }
}

/** What planning has found so far. A problem rejects the submission, a warning does not. */
export interface Findings {
  problems: Finding[];
  warnings: Finding[];
}

/** Drops repeats and sums up the rest of a long run of one code, so that a report stays small. */
export function summarise(findings: Finding[]): Finding[] {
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
  if (problems.length > 0) throw new Rejection(summarise(problems));
}

export function asSentence(text: string): string {
  return /[.!?]$/.test(text) ? text : `${text}.`;
}
