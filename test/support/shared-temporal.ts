import { startTemporal } from '../../sandbox/temporal';

const SETTINGS = [
  // Otherwise a history is deleted only once the server's queues have noted the run's end, which any busy test delays.
  'history.transferProcessorEnsureCloseBeforeDelete=false',
  // Every stack has task queues of its own, whose metrics would pile up.
  'metrics.breakdownByTaskQueue=false',
  'frontend.WorkflowPauseEnabled=true',
];

/** With more memory the server collects its garbage less often, which saves a quarter of its processor time. */
const GO_SETTINGS = { GOGC: '400', GOMEMLIMIT: '2GiB', GODEBUG: 'gcshrinkstackoff=1' };

/** One real Temporal server for all end-to-end tests. Each stack has a task queue of its own. */
export default async function setup(project) {
  for (const [name, value] of Object.entries(GO_SETTINGS)) process.env[name] ??= value;
  const extraArgs = SETTINGS.flatMap((setting) => ['--dynamic-config-value', setting]);
  // Vitest loads this file anew for each project, and only the first starts the server.
  const isFirst = !project.vitest.temporal;
  project.vitest.temporal ??= await startTemporal({ allowDownload: false, uiPort: 0, extraArgs });
  const { temporal } = project.vitest;
  project.provide('temporal', { address: temporal.address, uiUrl: temporal.uiUrl, binary: temporal.binary.path });
  return () => isFirst && temporal.close();
}
