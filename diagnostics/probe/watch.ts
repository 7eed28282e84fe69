import { EloError, type Ix } from '../../adapters/elo';
import { withMethod } from './errors';
import { Interruption } from './outcomes';

/** Never aborts a request that is under way: its write could land after the clean-up, with an id that nobody knows. */
export function watched(ix: Ix, signal?: AbortSignal, onUnansweredWrite?: () => void): Ix {
  const watch = async <T>(method: string, request: () => Promise<T>): Promise<T> => {
    if (signal?.aborted && method !== 'findClose') throw new Interruption();
    return request().catch((error) => {
      if (error instanceof EloError && error.mayHaveWritten) onUnansweredWrite?.();
      throw withMethod(error, method);
    });
  };
  return {
    ...ix,
    call: (method, ...rest) => watch(method, () => ix.call(method, ...rest)),
    download: (...args) => watch('download', () => ix.download(...args)),
    constants: () => watch('getConstants', () => ix.constants()),
  };
}
