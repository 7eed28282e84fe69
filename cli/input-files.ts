import { existsSync } from 'node:fs';
import { parseJsonText } from '../config/syntax/json';
import { readTextFile } from '../config/text-file';
import { UsageError } from '../contract/errors';
import type { User } from '../contract/submission';
import { checkFileSize, checkJsonSize } from './input-size';

export interface SubmissionFlags {
  data: string;
  user?: string;
  attach?: string[];
}

export interface SubmissionFiles {
  fields: Record<string, unknown>;
  user?: User;
  attachments: { path: string; field?: string }[];
}

export async function readSubmissionFiles({ data, user, attach = [] }: SubmissionFlags): Promise<SubmissionFiles> {
  return {
    fields: await readJsonObject(data),
    user: user === undefined ? undefined : await readJsonObject<User>(user),
    attachments: attach.map((argument) => {
      // If a file has this very name, the equals sign is part of the name and does not mean FIELD=FILE.
      const [, field, path] = /^([^=/\\]+)=(.+)$/s.exec(argument) ?? [];
      return path === undefined || existsSync(argument) ? { path: argument } : { path, field };
    }),
  };
}

/** After any comments: the start of a document, an anchor, a list's dash or a key without quotes. */
const YAML_START = /^(?:[ \t]*(?:#.*)?\n){0,100}(?:---|%YAML|&\w|- |[\p{L}_][\p{L}\d_.-]{0,200}:\s)/u;

/** The caller checks the object's members. */
export async function readJsonObject<T = Record<string, unknown>>(file: string): Promise<T> {
  await checkFileSize(file);
  const text = await readTextFile(file);
  checkJsonSize(file, text);
  if (YAML_START.test(text))
    throw new UsageError(`${file} looks like YAML. It must hold one JSON object, such as {"SUBJECT": "Lunch"}.`);
  const value = parseJsonText(text, file);
  if (typeof value === 'object' && value !== null && !Array.isArray(value)) return value as T;
  throw new UsageError(`${file} must hold one JSON object, such as {"SUBJECT": "Lunch"}.`);
}

export interface CorrectionFlags {
  set?: string[];
  data?: string;
}

/** A field that `--set` names twice gets a list, as with `--attach`. `--set` wins over the file. */
export async function readCorrection({
  set = [],
  data,
}: CorrectionFlags): Promise<Record<string, unknown> | undefined> {
  if (set.length === 0 && data === undefined) return undefined;
  const values = new Map<string, string[]>();
  for (const argument of set) {
    const [, field, value = ''] = /^([^=]+)=(.*)$/s.exec(argument) ?? [];
    if (!field)
      throw new UsageError(`--set takes FIELD=VALUE, not ${JSON.stringify(argument)}. FIELD= empties a field.`);
    values.set(field, [...(values.get(field) ?? []), value]);
  }
  const fields = {
    ...(data === undefined ? {} : await readJsonObject(data)),
    ...Object.fromEntries([...values].map(([field, list]) => [field, list.length > 1 ? list : list[0]])),
  };
  if (Object.keys(fields).length === 0) throw new UsageError(`${data} has no field to correct.`);
  return fields;
}
