import { readFileSync } from 'node:fs';
import { FAILSAFE_SCHEMA, load, mergeTag } from 'js-yaml';
import { z } from 'zod';
import { isGuid } from '../archive/values';
import { messageOf, parseOrThrow, SandboxError } from '../errors';
import { odditiesSchema } from '../oddities';
import { maskSchema } from './masks';
import { objectsSchema } from './objects';
import { blankAs, count, flag, list, mapping, name, shorthand, text, uniqueBy } from './scalars';
import type { Seed } from './types';

const limitsSchema = z.strictObject({
  lnName: count.default(128),
  lnDesc: count.default(30_000),
  lnData: count.default(255),
  lnKey: count.default(255),
  lnValue: count.default(255),
  lnBlob: count.default(1_048_576),
  lnWorkflowName: count.default(120),
});

const rights = z.strictObject({
  workflowController: flag.optional(),
  startWorkflow: flag.default(true),
  editPermissions: flag.default(true),
  changeMask: flag.default(true),
});

const user = z.strictObject({
  name,
  password: text,
  id: count.refine((id) => id < 9999, 'expected a number below 9999').optional(),
  guid: text.refine(isGuid, 'expected a GUID in parentheses').optional(),
  administrator: flag.optional(),
  rights: z.preprocess(blankAs({}), rights),
  lockAfterFailedLogins: count.default(0),
});

export interface Keyword {
  text: string;
  label?: string;
  enabled: boolean;
  /** Its text goes before that of each entry below it. */
  add: boolean;
  children: Keyword[];
}

const keyword: z.ZodType<Keyword> = shorthand(
  'text',
  z.strictObject({
    text: name,
    label: name.optional(),
    enabled: flag.default(true),
    add: flag.default(false),
    children: list(z.lazy(() => keyword)),
  }),
);

export const workflowSchema = shorthand(
  'name',
  z.strictObject({
    name,
    renameTo: name.optional(),
    finishesAtOnce: flag.default(false),
    hidden: flag.default(false),
    participants: list(name),
  }),
);

const seedSchema = z.strictObject({
  users: list(user)
    .refine((users) => users.length > 0, 'at least one user is needed')
    .superRefine(uniqueBy((entry) => entry.name)),
  groups: list(z.strictObject({ name, members: list(name) })).superRefine(uniqueBy((group) => group.name)),
  masks: list(maskSchema).superRefine(uniqueBy((mask) => mask.name)),
  keywordLists: mapping(list(keyword)),
  workflows: list(workflowSchema),
  objects: objectsSchema,
  limits: z.preprocess(blankAs({}), limitsSchema),
  refuseMask0ForFolders: flag.default(false),
  oddities: z.preprocess(blankAs({}), odditiesSchema),
});

export type Limits = z.output<typeof limitsSchema>;
export type CheckedSeed = z.output<typeof seedSchema>;
export type CheckedWorkflow = z.output<typeof workflowSchema>;

/** Reads and checks a seed file. Its scalars stay text, as they are spelt. */
export function readSeed(file: string): Seed {
  const content = readYaml(file);
  parseOrThrow(seedSchema, content, `The seed ${file}`);
  return content as Seed;
}

export function checkSeed(seed: string | Seed): CheckedSeed {
  return parseOrThrow(seedSchema, typeof seed === 'string' ? readSeed(seed) : seed, 'The seed');
}

function readYaml(file: string): unknown {
  try {
    const bytes = readFileSync(file);
    const source = new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
    return load(source, { schema: FAILSAFE_SCHEMA.withTags(mergeTag) });
  } catch (error) {
    throw new SandboxError(`Cannot read the seed ${file}: ${messageOf(error)}`, { cause: error });
  }
}

/** YAML's rule: a byte order mark, or else the zero byte of an ASCII character. */
function encodingOf([first, second]: Buffer): string {
  if (first === 0xfe || first === 0) return 'utf-16be';
  return first === 0xff || second === 0 ? 'utf-16le' : 'utf-8';
}
