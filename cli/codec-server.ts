import { parseEncryptionKeys } from '../adapters/temporal/encryption';
import { serveCodec } from '../diagnostics/codec-server';
import { EXIT } from './exit-codes';
import { print } from './output';
import { stopSignal } from './stop-signal';

const LOCAL_UIS = ['http://127.0.0.1:8233', 'http://localhost:8233'];

export async function run({ listen, origin = LOCAL_UIS }: { listen: string; origin?: string[] }): Promise<number> {
  const stopping = stopSignal();
  const server = await serveCodec({
    address: listen,
    keys: parseEncryptionKeys(process.env.PILCROW_ENCRYPTION_KEYS ?? ''),
    token: process.env.PILCROW_CODEC_TOKEN ?? '',
    origins: origin.map((url) => url.replace(/\/$/, '')),
  });
  print(`The codec endpoint is at ${server.url}`);
  await stopping;
  await server.close();
  return EXIT.ok;
}
