// Runs elo-indexserver-client, a Python package written against real ELO, against a sandbox of its own.
import { join } from 'node:path';
import { type Seed, startSandbox } from '../sandbox/elo';
import { installPythonClient, run } from './support/python-client';
import { runScript } from './support/run-script';

const USER = { name: 'python', password: 'sandbox' };
const SEED: Seed = {
  users: [USER],
  masks: [
    {
      name: 'INVOICE',
      for: ['folder'],
      fields: ['VENDOR', 'NOTE', { key: 'DUE', type: 'isoDate' }, { key: 'TOTAL', type: 'numberF2' }],
    },
  ],
  refuseMask0ForFolders: true,
  // The package sends a search value as it is, so one with a blank is found under only one reading of ELO's sources.
  oddities: { splitsIndexValues: false },
};

runScript(async (cleanup) => {
  const python = await installPythonClient();
  const sandbox = await startSandbox({ seed: SEED });
  cleanup.add(() => sandbox.close());
  await run(python, [join(__dirname, 'check-python-client.py')], {
    ...process.env,
    SANDBOX_URL: `${sandbox.url}/rest/`,
    SANDBOX_USER: USER.name,
    SANDBOX_PASSWORD: USER.password,
    no_proxy: '127.0.0.1',
  });
});
