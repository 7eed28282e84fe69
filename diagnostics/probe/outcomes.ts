// How a check ends other than by holding.
import { describeError } from './errors';

export const NO_REMEDY = 'No setting of Pilcrow mends this.';

/** The assumption does not hold. The message says what was seen. */
export class Failure extends Error {
  constructor(
    seen: string,
    readonly remedy?: string,
  ) {
    super(seen);
  }
}

/** The check cannot be made. The message says why. */
export class Skip extends Error {}

export class Interruption extends Skip {
  constructor() {
    super('The probe was interrupted.');
  }
}

export function verify(condition: unknown, seenOtherwise: string, remedy?: string): asserts condition {
  if (!condition) throw new Failure(seenOtherwise, remedy);
}

/** For a step that another check tests: its failure says nothing about this check's assumption. */
export async function given<T>(need: string, step: Promise<T>): Promise<T> {
  try {
    return await step;
  } catch (error) {
    throw error instanceof Skip ? error : new Skip(`It needs ${need}. ${whatHappened(error)}`);
  }
}

export function whatHappened(error: unknown): string {
  return error instanceof Failure || error instanceof Skip ? error.message : describeError(error);
}
