import type { Lookups } from '../../planning/line-references';
import type { MaskLine } from '../../planning/mask-line';

/** Two values as a form would submit them, different where the line allows it. Or why there are none. */
export type Samples = [string, string] | { lacking: string };

export interface SampleSources {
  lookups: Lookups;
  account: string;
  /** Makes a text unique in the archive. */
  token: string;
  /** The GUID of one of the probe's objects, with one of these masks if there are any. */
  targetFor(maskIds: number[]): Promise<string | undefined>;
}

export async function samplesFor(line: MaskLine, sources: SampleSources): Promise<Samples> {
  if (line.unknownType !== undefined) return { lacking: 'of an unknown type' };
  if (line.isUnwritable) return { lacking: 'not writable' };
  if (line.isUnreadable) return { lacking: 'not readable' };
  if (line.isInherited) return { lacking: 'inherited' };
  if (line.keywordList !== undefined) {
    const { keywords } = await sources.lookups.keywordsOf(line, false);
    const [first, second] = keywords.filter(({ isEnabled }) => isEnabled).map(({ text }) => text);
    return first === undefined ? { lacking: 'no keyword to choose' } : [first, second ?? first];
  }

  switch (line.kind) {
    // The days are above 12, so that they cannot pass as months.
    case 'date':
      return ['2026-03-14', '1999-12-31'];
    case 'dateTime':
      return ['2026-03-14T15:09:26', '1999-12-31T23:59:58'];
    case 'time':
      return ['15:09:26', '23:59:58'];
    case 'integer':
    case 'number':
    case 'float':
      return [numberFor(line, '4321'), numberFor(line, '1234')];
    case 'user':
      return [sources.account, sources.account];
    case 'relation': {
      const guid = await sources.targetFor(line.targetMaskIds ?? []);
      return guid === undefined ? { lacking: 'refers only to other masks' } : [guid, guid];
    }
    case 'status':
      return { lacking: 'no keyword to choose' };
    case 'text':
      return [
        `ä${sources.token} ß`.slice(0, line.maxLength).trim(),
        `ü${sources.token} €`.slice(0, line.maxLength).trim(),
      ];
  }
}

/** Four digits where they fit, which shows grouping. The server's own separator has a check of its own. */
function numberFor({ kind, decimals, serverSeparator, maxLength }: MaskLine, digits: string): string {
  const places = kind === 'integer' || serverSeparator ? 0 : typeof decimals === 'number' ? decimals : 1;
  const fraction = places > 0 && maxLength > places + 1 ? `.${'567891'.slice(0, places)}` : '';
  return digits.slice(0, maxLength - fraction.length) + fraction;
}
