// Damages valid inputs, and sends them as any SDK could.
import { randomUUID } from 'node:crypto';
import fc from 'fast-check';
import { vi } from 'vitest';

const SEED = Number(process.env.PILCROW_FUZZ_SEED ?? 1);
const ROUNDS = Number(process.env.PILCROW_FUZZ_ROUNDS ?? 1);

/** Stands for nesting that `JSON.stringify` itself cannot write. */
export const DEEP = '<deep>';
const BROKEN = '<broken JSON>';

const oddUnit = fc.constantFrom('\ud83d', '\ude00', '\0', '😀', '\\', '"', '\n', '¶', '\u0301', '%', 'a', '語');
const oddText = fc.oneof(
  fc.constantFrom('\ud83d', 'a\0b'),
  fc.string({ unit: oddUnit, maxLength: 8 }),
  // Where one of the limits cuts these, an emoji lies across the cut or the bytes outgrow an index.
  fc
    .tuple(
      fc.constantFrom('', 'a'),
      fc.constantFrom('😀', '語', '\ud83d', '\0'),
      fc.constantFrom(45, 200, 254, 499, 999, 40_000),
    )
    .map(([start, unit, count]) => start + unit.repeat(count)),
);
const oddNumber = fc.constantFrom(-1, 0, 0.5, 2 ** 31, Number.MAX_SAFE_INTEGER, 1e308, -1e308);
const oddShape = fc.oneof(
  fc.constantFrom(undefined, null, true, [], [null], {}, { toString: 1 }, 'constructor', DEEP),
  fc.dictionary(oddText, fc.jsonValue({ maxDepth: 2 }), { maxKeys: 2 }),
);

function placesIn(value, path = []) {
  const members = typeof value === 'object' && value !== null ? Object.entries(value) : [];
  return members.flatMap(([key, member]) => [
    { path: [...path, key], value: member },
    ...placesIn(member, [...path, key]),
  ]);
}

function withValueAt(original, path, value) {
  const copy = structuredClone(original);
  path.slice(0, -1).reduce((container, key) => container[key], copy)[path.at(-1)] = value;
  return copy;
}

/** Each place in `args` gets a wrong value of its own type, which passes a mere type check, and one of any type. */
export function damaged(args) {
  const anything = fc.oneof(oddText, oddNumber, oddShape);
  const variants = placesIn(args).flatMap(({ path, value }) =>
    [{ string: oddText, number: oddNumber }[typeof value] ?? oddShape, anything].map((odd) =>
      odd.map((wrong) => withValueAt(args, path, wrong)),
    ),
  );
  const sampled = fc.sample(fc.tuple(...variants, fc.array(anything, { maxLength: 3 })), {
    seed: SEED,
    numRuns: ROUNDS,
  });
  return [[], [null], [BROKEN], [DEEP], ['\ud83d', '\0'], ...sampled.flat()];
}

/** Each text in turn grows until the arguments are just within Temporal's limit. A date stays one for `Date.parse`. */
export function inflated(args) {
  const room = 2 ** 21 - Buffer.byteLength(JSON.stringify(args)) - 100;
  return placesIn(args)
    .filter(({ value }) => typeof value === 'string')
    .map(({ path, value }) => withValueAt(args, path, `${value.replace(/T.*Z$/, '')} (${'a'.repeat(room)})`));
}

export function toPayloads(args) {
  const payloads = args.map((arg) => {
    if (arg === undefined) return { metadata: { encoding: Buffer.from('binary/null') } };
    const nested = () => '['.repeat(20_000) + ']'.repeat(20_000);
    const json = arg === BROKEN ? '{"form": ' : JSON.stringify(arg).replaceAll(`"${DEEP}"`, nested);
    return { metadata: { encoding: Buffer.from('json/plain') }, data: Buffer.from(json) };
  });
  return { payloads };
}

export const shown = (args) =>
  JSON.stringify(args)
    .replace(/a{100,}/g, 'a…')
    .replace(/(.{1,6}?)\1{20,}/gu, '$1…')
    .slice(0, 700);

export async function startRaw({ temporal, env }, type, args, more) {
  const workflowId = `${type}/${randomUUID()}`;
  await temporal.workflowService.startWorkflowExecution({
    namespace: 'default',
    workflowId,
    requestId: randomUUID(),
    workflowType: { name: type },
    taskQueue: { name: env.PILCROW_TASK_QUEUE },
    input: toPayloads(args),
    ...more,
  });
  return temporal.workflow.getHandle(workflowId);
}

/** Codes that blame the installation. No input may cause one in a submission. */
const OUR_TROUBLE = /storage-unavailable|worker-error/;

/** Resolves once the run has ended, is blocked or idles, to what is wrong with that, if anything. */
export async function faultOf({ temporal }, handle) {
  const request = { namespace: 'default', execution: { workflowId: handle.workflowId } };
  let run;
  const hasAnswered = async () => {
    run = await temporal.workflowService.describeWorkflowExecution(request);
    const { workflowExecutionInfo, pendingWorkflowTask, pendingActivities, pendingChildren } = run;
    if (workflowExecutionInfo.closeTime || pendingWorkflowTask?.attempt > 1) return true;
    const mayWait = ['submission', 'notification', 'lockWatch'].includes(workflowExecutionInfo.type.name);
    const status = Buffer.from(workflowExecutionInfo.searchAttributes?.indexedFields.PilcrowStatus?.data ?? []);
    return (
      mayWait &&
      !status.includes('running') &&
      !pendingWorkflowTask &&
      pendingActivities.length + pendingChildren.length === 0
    );
  };
  const isStuck = await vi.waitUntil(hasAnswered, { timeout: 45_000, interval: 200 }).then(
    () => false,
    () => true,
  );
  if (isStuck) return `No answer: ${run.pendingActivities[0]?.lastFailure?.message}`;

  const { events } = await handle.fetchHistory();
  const failedTask = events.find((event) => event.workflowTaskFailedEventAttributes?.failure);
  if (failedTask) return `A workflow task failed: ${failedTask.workflowTaskFailedEventAttributes.failure.message}`;
  if (run.workflowExecutionInfo.type.name !== 'submission') return undefined;
  const failures = events.flatMap((event) => event.activityTaskFailedEventAttributes?.failure ?? []);
  return failures.find(({ applicationFailureInfo }) => OUR_TROUBLE.test(applicationFailureInfo?.type))?.message;
}
