import { condition, log, setHandler } from '@temporalio/workflow';
import { commandSignals } from '../../contract/messages';
import { COMMANDS, type Command } from '../../contract/report';
import { summaryOf } from '../markdown';
import { showProgress } from './display';
import { failedRecords, refusalReason, type State } from './state';

const DESCRIPTIONS: Record<Command, string> = {
  retry: 'Read the configuration again and go on from the blocked step',
  skip: 'Go on without the blocked step',
  abandon: 'Give up; what has been written stays in ELO',
};

export type AwaitCommand = (holdForMs: number) => Promise<Command | 'expired'>;

/** A signal is accepted or refused as it arrives. If it were buffered, it could hit a later block that nobody has seen. */
export function listenToOperator(state: State): AwaitCommand {
  let accepted: Command | undefined;

  for (const command of COMMANDS) {
    const onSignal = (): void => {
      const reason = refusalReason(command, state);
      if (!reason) {
        accepted = command;
        state.status = 'running';
      }
      state.lastCommand = { command, accepted: !reason, reason, revision: state.revision + 1 };
      showProgress(state);
      log.info('Command received', { command, reason });
    };
    setHandler(commandSignals[command], onSignal, { description: DESCRIPTIONS[command] });
  }

  return async (holdForMs) => {
    // The UI's timeline shows a block as this timer, so its summary carries the reason.
    const summary = summaryOf(`Blocked: ${failedRecords(state)[0]?.errors[0]?.message}`);
    await condition(() => accepted !== undefined, holdForMs, { summary });
    const command = accepted ?? 'expired';
    accepted = undefined;
    return command;
  };
}
