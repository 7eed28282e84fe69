import { condition, defineSignal, log, setHandler } from '@temporalio/workflow';
import { COMMANDS, type Command } from '../../contract/report';
import { summaryOf } from '../markdown';
import { showProgress } from './display';
import { failedRecords, type State, unskippableRecord } from './state';

const DESCRIPTIONS: Record<Command, string> = {
  retry: 'Read the configuration again and go on from the blocked step',
  skip: 'Go on without the blocked step',
  abandon: 'Give up; what has been written stays in ELO',
};

/** Waits for a command, or resolves to `undefined` when none comes in time. */
export type AwaitCommand = (holdForMs: number) => Promise<Command | undefined>;

/** A signal is judged as it arrives and never saved up, so it cannot hit a later block that nobody has seen. */
export function listenToOperator(state: State): AwaitCommand {
  let accepted: Command | undefined;

  for (const command of COMMANDS) {
    const judge = (): void => {
      const reason = objectionTo(command, state);
      if (!reason) {
        accepted = command;
        state.status = 'running';
      }
      state.lastCommand = { command, accepted: !reason, reason, revision: state.revision + 1 };
      showProgress(state);
      log.info('Command received', { command, reason });
    };
    setHandler(defineSignal(command), judge, { description: DESCRIPTIONS[command] });
  }

  return async (holdForMs) => {
    // The timer is what the UI's timeline shows of a block, so it carries the reason.
    const summary = summaryOf(`Blocked: ${failedRecords(state)[0]?.errors[0]?.message}`);
    await condition(() => accepted !== undefined, holdForMs, { summary });
    const command = accepted;
    accepted = undefined;
    return command;
  };
}

function objectionTo(command: Command, state: State): string | undefined {
  if (state.status !== 'blocked') return `The submission is ${state.status}, not blocked.`;
  const needed = unskippableRecord(state);
  if (command === 'skip' && needed) return `The step ${needed.step} cannot be skipped, because later steps need it.`;
  return undefined;
}
