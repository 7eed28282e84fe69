import { withStore } from '../adapters/store';
import { UsageError } from '../contract/errors';
import { forgetPushKey } from '../worker/outside-systems';
import { readStorageSettings } from './config-file';
import { EXIT } from './exit-codes';
import { print } from './output';

export async function run({ config, yes }: { config?: string; yes?: boolean }): Promise<number> {
  if (!yes)
    throw new UsageError('This ends every subscription, and each device has to subscribe again. Add --yes to go on.');
  await withStore((await readStorageSettings(config)).database, forgetPushKey);
  print('The VAPID public key and all subscriptions are forgotten. The next worker to start brings the new key.');
  return EXIT.ok;
}
