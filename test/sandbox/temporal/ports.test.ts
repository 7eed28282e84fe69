import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, test } from 'vitest';
import { freePort, HOST } from '../../../sandbox/temporal/ports';

/** Listens and closes again. Resolves to the port that the system gave. */
async function listenOn(port) {
  const server = createServer();
  await once(server.listen(port, HOST), 'listening');
  const given = server.address().port;
  await once(server.close(), 'close');
  return given;
}

test.runIf(process.platform === 'linux')('a free port is kept for whoever asks for it by number', async () => {
  const kept = new Set();
  for (let count = 0; count < 100; count++) kept.add(await freePort(0, 'a test'));
  // Linux picks among some 7,000 ports, so chance alone would give about 28 of these away.
  const others = [];
  for (let count = 0; count < 2_000; count++) others.push(await listenOn(0));

  expect(others.filter((port) => kept.has(port))).toEqual([]);
  for (const port of kept) expect(await listenOn(port)).toBe(port);
});
