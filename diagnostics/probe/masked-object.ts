// The object with the mask of --mask, and the writing of samples to it. It takes a submission's way through planning.
import {
  attributesOf,
  hasAttributes,
  lockSord,
  lookupsFor,
  type Mask,
  readSord,
  type Sord,
  withAttributes,
  writeAttributes,
} from '../../adapters/elo';
import type { DraftAttribute } from '../../contract/plan';
import { mapAttributesToMask } from '../../planning';
import { holdsNumbers, type MaskLine } from '../../planning/mask-line';
import type { Attribute } from '../../planning/types';
import type { ProbeContext } from './check';
import { given, Skip, whatHappened } from './outcomes';
import { type Samples, samplesFor } from './samples';

export function chosenMask({ mask }: ProbeContext): Mask {
  if (!mask) throw new Skip('It needs --mask.');
  return mask;
}

/** A key is the only text of ELO's that the probe prints, so nothing but a plain one passes. */
export function nameOf({ key }: { key: string }): string {
  return /^[\p{L}\d_.-]{1,80}$/u.test(key) ? key : '(a key with special characters)';
}

export async function sampleLines(context: ProbeContext): Promise<Map<MaskLine, Samples>> {
  const { ix, scratch } = context;
  const mask = chosenMask(context);
  const targetFor = async (maskIds: number[]): Promise<string | undefined> =>
    maskIds.length === 0 || maskIds.includes(Number(scratch.root?.mask)) ? scratch.root?.guid : undefined;
  const sources = { lookups: lookupsFor(ix), account: ix.account, token: scratch.token, targetFor };
  const samples = new Map<MaskLine, Samples>();
  for (const line of mask.lines) {
    const noSample = (error: unknown): Samples => {
      if (error instanceof Skip) throw error;
      return { lacking: whatHappened(error) };
    };
    samples.set(line, await samplesFor(line, sources).catch(noSample));
  }
  return samples;
}

export function draftOf(line: MaskLine, value: string): DraftAttribute {
  return { key: line.key, values: [value], isIngredient: false, isNumeric: holdsNumbers(line) };
}

/** Throws a `Skip` if Pilcrow itself would reject the drafts. */
export async function format(context: ProbeContext, drafts: DraftAttribute[], sord?: Sord): Promise<Attribute[]> {
  const mask = chosenMask(context);
  const options = { lookups: lookupsFor(context.ix, sord) };
  const { attributes, problems } = await mapAttributesToMask(drafts, mask, options, sord && attributesOf(sord, mask));
  if (problems.length > 0) throw new Skip(`Pilcrow rejects the sample: ${problems[0]?.code}`);
  return attributes;
}

export function createMasked(context: ProbeContext, name: string, attributes: Attribute[]): Promise<Sord> {
  const mask = chosenMask(context);
  const file = mask.allows.folder ? undefined : { name: 'probe.bin', bytes: Buffer.from('probe') };
  return context.scratch.create(name, {
    mask,
    file,
    prepare: (template) => withAttributes(template, mask, attributes),
  });
}

/** The first sample of each line that has one and that Pilcrow accepts. */
export async function firstSamples(context: ProbeContext): Promise<Attribute[]> {
  const drafts: DraftAttribute[] = [];
  for (const [line, samples] of await context.shared(sampleLines)) {
    if ('lacking' in samples) continue;
    const draft = draftOf(line, samples[0]);
    const [result] = await Promise.allSettled([format(context, [draft])]);
    if (result.status === 'fulfilled') drafts.push(draft);
  }
  return format(context, drafts);
}

/** It is filled, since a script may refuse an empty one, or else empty, since ELO may refuse one of the samples. */
export function objectToUpdate(context: ProbeContext): Promise<Sord> {
  const filled = firstSamples(context).then((attributes) => createMasked(context, 'updated', attributes));
  return given(
    'an object with the mask',
    filled.catch(() => createMasked(context, 'updated', [])),
  );
}

/** Updates the object under a lock, and resolves to whether it then has the values. */
export async function tryUpdate(context: ProbeContext, drafts: DraftAttribute[]): Promise<boolean> {
  const { ix, scratch } = context;
  const mask = chosenMask(context);
  const { id, guid } = await context.shared(objectToUpdate);
  scratch.locked.add(Number(id));
  const locked = await lockSord(ix, guid);
  const attributes = await format(context, drafts, locked);
  await writeAttributes(ix, locked, mask, attributes);
  return hasAttributes(await readSord(ix, id), mask, attributes);
}
