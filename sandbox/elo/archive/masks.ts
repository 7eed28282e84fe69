import { isDeepStrictEqual } from 'node:util';
import { notFound, SandboxError } from '../errors';
import type { CheckedSeed } from '../seed';
import { type CheckedAssociation, type CheckedMask, maskSchema } from '../seed/masks';
import { findByName, requireEntry } from './catalog';
import { defineLines } from './lines';
import type { Aspect, Association, Kind, Mask } from './records';
import type { Store, Table } from './store';
import { upgradeMask } from './upgrade';
import { newGuid } from './values';

export const BASIC_MASK_GUID = '(E10E1000-E100-E100-E100-E10E10E10E30)';
export const FOLDER_MASK_GUID = '(E10E1000-E100-E100-E100-E10E10E10E31)';

/** The masks and their aspects. */
export class Masks {
  private readonly offered = new Set<number>();
  private readonly known: Table<number, Mask>;
  private readonly knownAspects: Table<number, Aspect>;

  constructor(store: Store) {
    this.known = store.table<number, Mask>('masks', { upgrade: upgradeMask });
    this.knownAspects = store.table('aspects');
  }

  load({ masks, refuseMask0ForFolders }: CheckedSeed): void {
    this.offered.clear();
    const basic = {
      name: 'Freie Eingabe',
      displayName: 'Basic entry',
      for: refuseMask0ForFolders ? 'document' : undefined,
    };
    this.offer(this.define(maskSchema.parse(basic), BASIC_MASK_GUID));
    this.offer(
      this.define(maskSchema.parse({ name: 'Ordner', displayName: 'Folder', for: 'folder' }), FOLDER_MASK_GUID),
    );
    checkSharedAspects(masks);
    for (const mask of masks) this.offer(this.define(mask));
  }

  /** Stores a mask, or redefines the one of that name. Callers see a new one only after `offer`. */
  define({ for: kinds, aspects, ...mask }: CheckedMask, guid: string = newGuid()): Mask {
    const { name, displayName, objectAccess, filingRule, onCreate, encryptionSet, pathId } = mask;
    const known = findByName([...this.known.values()], name);
    const id = known?.id ?? this.known.size;
    const generation = mask.generation === '2' ? 2 : 1;
    const defined: Mask = {
      ...{ name, displayName, kinds, objectAccess, filingRule, onCreate, encryptionSet, pathId },
      id,
      guid: known?.guid ?? guid,
      generation,
      ...(generation === 2 ? { table: false, lines: [] } : defineLines(mask, known?.lines ?? [])),
      associations: aspects.map((association) => this.defineAssociation(name, association)),
      extendsId: mask.extends === undefined ? undefined : this.baseOf(id, name, mask.extends).id,
    };
    this.known.put(id, defined);
    return defined;
  }

  offer({ id }: Mask): void {
    this.offered.add(id);
  }

  all(): Mask[] {
    return [...this.offered].map((maskId) => this.of({ maskId }));
  }

  /** Finds a mask by its id, GUID or name. */
  get(reference: string): Mask {
    return requireEntry(this.all(), reference, 'The mask');
  }

  /** Also finds a mask that has been removed from the seed, since old objects still use it. */
  of({ maskId }: { maskId: number }): Mask {
    const mask = this.known.get(maskId);
    if (!mask) throw notFound(`The mask ${maskId}`);
    return mask;
  }

  defaultFor(kind: Kind): Mask {
    return this.of({ maskId: kind === 'folder' ? 1 : 0 });
  }

  /** The masks that this one extends, from the top down, and then the mask itself. */
  lineage(mask: Mask): Mask[] {
    return mask.extendsId === undefined ? [mask] : [...this.lineage(this.of({ maskId: mask.extendsId })), mask];
  }

  /** With the inherited ones. */
  associationsOf(mask: Mask): (Association & { aspect: Aspect })[] {
    const all = this.lineage(mask).flatMap(({ associations }) => associations);
    return [...new Map(all.map((entry) => [entry.name, entry])).values()].flatMap((entry) => {
      const aspect = this.knownAspects.get(entry.aspectId);
      return aspect ? [{ ...entry, aspect }] : [];
    });
  }

  aspects(): Aspect[] {
    return [...this.knownAspects.values()];
  }

  private baseOf(id: number, name: string, baseName: string): Mask {
    const base = findByName(this.all(), baseName);
    if (base?.generation === 2 && this.lineage(base).every((mask) => mask.id !== id)) return base;
    throw new SandboxError(`The mask ${name} can extend only an earlier generation 2 mask, and not ${baseName}.`);
  }

  private defineAssociation(mask: string, { aspect, fields, ...association }: CheckedAssociation): Association {
    const name = aspect ?? `${mask}_${association.name}`;
    const known = findByName(this.aspects(), name);
    const isShared = aspect !== undefined && fields.length === 0;
    if (isShared && !known) throw new SandboxError(`The aspect ${name} needs its fields where it is first named.`);
    const id = known?.id ?? this.knownAspects.size + 1;
    if (!isShared) this.knownAspects.put(id, { id, guid: known?.guid ?? newGuid(), name, lines: fields });
    return { ...association, aspectId: id };
  }
}

function checkSharedAspects(masks: CheckedMask[]): void {
  const named = masks.flatMap(({ aspects }) =>
    aspects.flatMap(({ aspect, fields }) => (aspect && fields.length > 0 ? [{ name: aspect, fields }] : [])),
  );
  const clash = named.find(({ name, fields }) => !isDeepStrictEqual(findByName(named, name)?.fields, fields));
  if (clash) throw new SandboxError(`The aspect ${clash.name} has different fields in two places.`);
}
