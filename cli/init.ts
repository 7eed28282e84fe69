import { existsSync } from 'node:fs';
import { copyFile, mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { packageFile } from '../adapters/package-files';
import { UsageError } from '../contract/errors';
import { EXIT, print } from './output';

const CONFIG = 'pilcrow.yml';
const SCHEMA = 'pilcrow.schema.json';
const SAMPLES = ['sandbox.yml', 'expense.json', 'user.json'];

export async function runInit(folder = '.'): Promise<number> {
  const names = [CONFIG, SCHEMA, ...SAMPLES];
  const taken = names.map((name) => join(folder, name)).filter((file) => existsSync(file));
  if (taken.length > 0) throw new UsageError(`Nothing was written, so as not to overwrite ${taken.join(', ')}.`);

  await mkdir(folder, { recursive: true });
  const config = await readFile(packageFile('examples', 'starter.yml'), 'utf8');
  await writeFile(join(folder, CONFIG), `# yaml-language-server: $schema=${SCHEMA}\n${config}`);
  await copyFile(packageFile(SCHEMA), join(folder, SCHEMA));
  for (const name of SAMPLES) await copyFile(packageFile('examples', name), join(folder, name));

  print(`Wrote ${names.join(', ')}. Next, in two terminals${folder === '.' ? '' : ` in ${folder}`}:`);
  print('  npx pilcrow dev\n  npx pilcrow submit newExpense --data expense.json --user user.json');
  print('Keep .pilcrow/, which the first start writes, out of version control.');
  return EXIT.ok;
}
