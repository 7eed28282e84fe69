import { startTemporal } from '../../sandbox/temporal';

/** Temporal deletes a history only once its queues have noted that the run is closed, by default within a minute. */
const PROMPT_DELETION = ['transfer', 'visibility'].flatMap((queue) => [
  '--dynamic-config-value',
  `history.${queue}ProcessorUpdateAckInterval="1s"`,
]);

/** One real Temporal server for all end-to-end tests. Each stack has a task queue of its own. */
export default async function setup(project) {
  const temporal = await startTemporal({ allowDownload: false, uiPort: 0, extraArgs: PROMPT_DELETION });
  project.provide('temporal', { address: temporal.address, uiUrl: temporal.uiUrl, binary: temporal.binary.path });
  return () => temporal.close();
}
