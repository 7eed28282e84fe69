import { ApplicationFailure, type Context } from '@temporalio/activity';
import type { ActivityInterceptors } from '@temporalio/worker';

/** Counts attempts rather than requests, since "not found" is the usual answer to a step's first look. */
export function countEloFailures(context: Context): ActivityInterceptors {
  return {
    inbound: {
      async execute(input, next) {
        try {
          return await next(input);
        } catch (error) {
          const code = error instanceof ApplicationFailure ? error.type : undefined;
          if (code?.startsWith('elo-'))
            context.metricMeter
              .createCounter('pilcrow_elo_failures', undefined, 'Attempts of a step that failed at ELO')
              .add(1, { code });
          throw error;
        }
      },
    },
  };
}
