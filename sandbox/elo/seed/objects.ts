import { z } from 'zod';
import { access, flag, list, mapping, name, oneOrMany, path, text } from './scalars';

const file = z.strictObject({ name, text: text.default('') }).optional();

export const objectsSchema = list(
  z.strictObject({
    path,
    mask: name.optional(),
    desc: text.default(''),
    attributes: mapping(oneOrMany(text)),
    aspects: mapping(oneOrMany(mapping(text))),
    maps: mapping(mapping(z.union([text, z.strictObject({ blob: text })], { error: 'expected text or { blob }' }))),
    file,
    attachment: file,
    notes: list(text),
    references: list(path),
    owner: name.optional(),
    lockedBy: name.optional(),
    lock: z.enum(['both', 'sord', 'document']).default('both'),
    deleted: flag.default(false),
    access: access('RWDELP'),
  }),
);

export type CheckedObject = z.output<typeof objectsSchema>[number];
