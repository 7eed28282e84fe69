import { expect, test, vi } from 'vitest';
import { supervise } from '../../worker/supervise';

// Time passes a hundred times as fast for the pauses.
vi.mock('node:timers/promises', async (original) => {
  const { setTimeout } = await original();
  return { setTimeout: (ms, ...rest) => setTimeout(ms / 100, ...rest) };
});

const never = () => new Promise(() => {});

/** Only the three methods that are supervised. Its `run` ends at a shutdown, unless it hangs. */
function runner({ hangs = false } = {}) {
  const worker = { state: 'RUNNING', getState: () => worker.state };
  const run = new Promise((resolve, reject) => {
    worker.fail = reject;
    worker.shutdown = () => {
      worker.state = 'DRAINING';
      if (!hangs) resolve();
    };
  });
  return Object.assign(worker, { run: () => run });
}

test('a shutdown releases everything and resolves', async () => {
  const release = vi.fn();
  await supervise([runner(), runner()], 1_000, release).shutdown();
  expect(release).toHaveBeenCalledOnce();
});

test('the error of a failed worker is the cause, although the other one and the release hang', async () => {
  const [failing, other] = [runner(), runner({ hangs: true })];
  const { stopped } = supervise([failing, other], 600_000, never);
  const cause = new Error('Polling was refused.');
  failing.fail(cause);
  await expect(stopped).rejects.toMatchObject({
    name: 'WorkerFailedError',
    message: expect.stringContaining('Polling was refused'),
    cause,
  });
  expect(other.state).toBe('DRAINING');
});

test('a shutdown that follows a failure does not hide it', async () => {
  const worker = runner({ hangs: true });
  const { shutdown } = supervise([worker], 600_000, async () => {});
  worker.shutdown();
  await expect(shutdown()).rejects.toThrow('The worker has failed');
});

test('a shutdown that hangs ends after the grace time', async ({ onTestFinished }) => {
  const stopped = supervise([runner({ hangs: true })], 600_000, async () => {}).shutdown();
  const clock = vi.spyOn(performance, 'now').mockReturnValue(performance.now() + 631_000);
  onTestFinished(() => clock.mockRestore());
  await expect(stopped).rejects.toThrow('did not shut down in time');
});
