// `npm run bench` runs every part; `npm run bench -- floor uploads` only those.
import { availableParallelism, cpus } from 'node:os';
import { runScript } from '../scripts/support/run-script';
import { againstFloor } from './against-floor';
import { requestsAgainstPython, uploadsAgainstPython } from './against-python';
import { largeFile } from './large-file';
import { scaling } from './scaling';

const PARTS = new Map(
  Object.entries({
    floor: againstFloor,
    requests: requestsAgainstPython,
    uploads: uploadsAgainstPython,
    memory: largeFile,
    scaling,
  }),
);

runScript(async (cleanup) => {
  console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model}`);
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : PARTS.keys()) {
    const part = PARTS.get(name);
    if (!part) throw new Error(`There is no part "${name}". There are: ${[...PARTS.keys()].join(', ')}.`);
    console.log();
    await part(cleanup);
  }
});
