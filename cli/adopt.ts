import { connectToTemporal } from '../adapters/temporal/connect';
import { identifyInstallation, isSameInstallation, nameOf } from '../adapters/temporal/installation';
import { resolveTemporal } from '../adapters/temporal/settings';
import { loadConfig } from '../config';
import { UsageError } from '../contract/errors';
import { takeOverStores } from '../worker/ownership';
import { inspectStores } from '../worker/ownership/inspect';
import { EXIT, print } from './output';

/** For an installation that has moved to another Temporal service, namespace or task queue. */
export async function runAdopt({ config, yes }: { config: string; yes?: boolean }): Promise<number> {
  const { storage } = await loadConfig(config);
  const settings = resolveTemporal({});
  const temporal = await connectToTemporal(settings);
  const ours = await identifyInstallation(temporal, settings.connection.address, settings.taskQueue).finally(() =>
    temporal.connection.close(),
  );

  const stores = await inspectStores(storage);
  for (const { kind, location, owners } of stores) {
    print(
      `The ${kind} ${location} ${owners.length > 0 ? `belongs to ${owners.map(nameOf).join(' and ')}` : 'has no mark'}.`,
    );
  }
  if (stores.every(({ owners }) => owners.length > 0 && owners.every((owner) => isSameInstallation(owner, ours)))) {
    print('Both are already those of this installation.');
    return EXIT.ok;
  }
  if (!yes) {
    throw new UsageError(
      `This hands both to ${nameOf(ours)}. Finish the former owner's open submissions and stop its workers first. ` +
        'Add --yes to go on.',
    );
  }
  await takeOverStores(ours, storage);
  print(`Both now belong to ${nameOf(ours)}.`);
  return EXIT.ok;
}
