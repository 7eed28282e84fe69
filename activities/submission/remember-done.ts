import { sha256Of } from '../../contract/fingerprint';
import type { StepResult } from '../../contract/plan';
import { type Step, targetOf } from './step';

type Work<Input> = (step: Step, input: Input) => Promise<StepResult>;

/**
 * For steps that overwrite. A Reset runs them again long after they were done, and a look into ELO cannot tell a value
 * that was never written from one that has been edited since. Only a receipt can.
 */
export function rememberDone<Input>(name: string, work: Work<Input>): Work<Input> {
  return async (step, input) => {
    const { store, scope } = step;
    const { guid } = targetOf(step);
    const receipt = `${scope.key}/${name}/${sha256Of(JSON.stringify([input, scope.written]))}`;
    const done = await store.receipts.read<StepResult>(guid, receipt);
    // Unsynced: repeating the step right after a power cut does no harm.
    return done ?? store.receipts.keep(guid, receipt, await work(step, input), scope.history, { isUnsynced: true });
  };
}
