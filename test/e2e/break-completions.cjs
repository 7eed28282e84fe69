// Preloaded into a worker. It makes the SDK hand Core a message that cannot be decoded, which is fatal to a worker.
const { coresdk } = require('@temporalio/proto');

const message = {
  activity: coresdk.ActivityTaskCompletion,
  workflow: coresdk.workflow_completion.WorkflowActivationCompletion,
}[process.env.BREAK_COMPLETIONS];

message.encodeDelimited = () => ({ finish: () => Buffer.from([3, 0xff, 0xff, 0xff]) });
