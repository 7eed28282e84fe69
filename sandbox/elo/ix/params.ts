import { z } from 'zod';
import { describeIssues, HttpError, invalid } from '../errors';
import type { MethodContext } from './state';

// Parameters as Gson reads them: unknown members are ignored, missing ones are empty, 0 or false, and 7 is "7".

const scalar = z.union([z.string(), z.number(), z.boolean()]).transform(String);
const digits = (bits: number) =>
  scalar
    .pipe(z.string().regex(/^-?\d{1,19}$/, 'expected an integer'))
    .transform(BigInt)
    .refine((value) => BigInt.asIntN(bits, value) === value, `expected ${bits} bits at most`);

export const maybe = <T extends z.ZodType>(schema: T) => schema.nullish().transform((value) => value ?? undefined);
export const optionalText = maybe(scalar);
export const text = scalar.nullish().transform((value) => value ?? '');
export const int = digits(32)
  .nullish()
  .transform((value) => Number(value ?? 0));
export const bool = scalar.nullish().transform((value) => value?.toLowerCase() === 'true');
export const list = <T extends z.ZodType>(item: T) =>
  z
    .array(item)
    .nullish()
    .transform((items) => items ?? []);
export const struct = <T extends z.ZodRawShape>(shape: T) => maybe(z.object(shape));

export const dictionary = <T extends z.ZodType>(value: T) =>
  z
    .record(z.string(), value)
    .nullish()
    .transform((entries): Record<string, z.output<T>> => entries ?? {});

export const isBase64 = (data: string): boolean => /^[A-Za-z0-9+/]*={0,2}$/.test(data) && data.length % 4 !== 1;
export const fileData = struct({
  contentType: text,
  data: maybe(z.string().refine(isBase64, 'expected base64')),
  stream: struct({ streamId: text }),
});

const bset = digits(64)
  .nullish()
  .transform((value) => value ?? 0n);
/** Undefined if the selector is missing; `{}` is 0. */
export const selector = maybe(z.object({ bset }).transform((value) => value.bset));
export const editInfoSelector = struct({ bset, sordZ: selector });

const double = scalar
  .transform(Number)
  .pipe(z.number())
  .nullish()
  .transform((value) => value ?? 0);
const indexValue = struct({ type: int, stringValue: text, intValue: int, doubleValue: double });

export const sordInput = z.object({
  id: int,
  guid: text,
  parentId: int,
  type: int,
  name: text,
  desc: text,
  mask: int,
  XDateIso: text,
  objKeys: list(z.object({ id: int, name: text, data: list(text) })),
  aspects: dictionary(list(dictionary(indexValue))),
  aclItems: list(z.object({ id: int, name: text, type: int, access: int })),
});

export type SordInput = z.output<typeof sordInput>;
export type IndexValue = z.output<typeof indexValue>;
export type EditInfoSelector = NonNullable<z.output<typeof editInfoSelector>>;
export type FileData = z.output<typeof fileData>;

export function required<T>(value: T | undefined, name: string): T {
  if (value === undefined || value === '') throw invalid(`The parameter ${name} is missing.`);
  return value;
}

export function deserialise<T extends z.ZodType>(schema: T, body: unknown): z.output<T> {
  const result = schema.safeParse(body);
  if (!result.success) throw new HttpError(400, describeIssues(result.error));
  return result.data;
}

export type Method = (context: MethodContext, body: unknown) => unknown;

export function method<T extends z.ZodRawShape>(
  shape: T,
  run: (context: MethodContext, params: z.output<z.ZodObject<T>>) => unknown,
): Method {
  const schema = z.object(shape);
  return (context, body) => run(context, deserialise(schema, body));
}
