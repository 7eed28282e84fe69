import type { Ix, Mask } from '../../adapters/elo';
import { remedyFor } from './errors';
import { Failure, Skip, whatHappened } from './outcomes';
import type { Scratch } from './scratch';

export interface CheckResult {
  id: string;
  status: 'holds' | 'fails' | 'skipped';
  /** What was seen, and after a failure what mends it. It never quotes a text that came from ELO. */
  detail: string;
}

export interface ProbeContext {
  ix: Ix;
  scratch: Scratch;
  mask?: Mask;
  workflowTemplate?: string;
  /** Runs `make` for the first check that asks, and gives the later ones the same result or error. */
  shared<T>(make: (context: ProbeContext) => Promise<T>): Promise<T>;
}

export interface Check<Context = ProbeContext> {
  id: string;
  /** What to do if the result is wrong, or ELO refuses for a reason that has no remedy of its own. */
  remedy: string;
  /** What the account needs, for the case that ELO denies access. */
  right?: string;
  /** Resolves to what it saw if the assumption holds. */
  run(context: Context): Promise<string>;
}

export async function runCheck<Context>(check: Check<Context>, context: Context): Promise<CheckResult> {
  const { id } = check;
  try {
    return { id, status: 'holds', detail: await check.run(context) };
  } catch (error) {
    if (error instanceof Skip) return { id, status: 'skipped', detail: error.message };
    const remedy = (error instanceof Failure ? error.remedy : remedyFor(error, check.right)) ?? check.remedy;
    return { id, status: 'fails', detail: `${whatHappened(error)} Remedy: ${remedy}` };
  }
}
