import {
  changeMask,
  deleteSord,
  ensurePath,
  findByPath,
  findSord,
  type Ix,
  lockSord,
  type Mask,
  maskFor,
  mayHaveChangedSince,
  moveSord,
  planMaskChange,
  readMask,
  readSord,
} from '../../../adapters/elo';
import { withParameters } from '../../../adapters/elo/probing';
import type { Check } from '../check';
import { given, NO_REMEDY, Skip, verify } from '../outcomes';

const CLOCK_TOLERANCE_MS = 60_000;

export const paths: Check = {
  id: 'paths',
  right: 'the right to edit folders (FLAG_EDITSTRUCTURE)',
  remedy: `${NO_REMEDY} Submissions would be spread over folders of the same name. Please report it.`,
  async run({ ix, scratch }) {
    // A submission starts at the root. Starting here keeps a server that fails this check from doubling the folders above.
    const below = withParameters(ix, { checkinSordPath: { parentId: String(scratch.id) } });
    const segments = ['Größe & Maß', '2026'];
    const ensure = (): Promise<number> => ensurePath(below, segments);
    const [first, second] = [ensure(), ensure()];
    await Promise.allSettled([first, second]);
    const ids = new Set([await first, await second, await ensure()]);
    verify(ids.size === 1, `Three requests for one path, two of them at once, gave ${ids.size} different folders.`);
    const found = await findByPath(ix, [...scratch.path, ...segments]);
    verify(ids.has(Number(found?.id)), 'The new folder is not found by its path.');
    return 'Three requests for one path, two of them at once, gave the same folder, and its path finds it.';
  },
};

export const timestamp: Check = {
  id: 'timestamp',
  remedy:
    `${NO_REMEDY} Set the clocks of this machine and of ELO's servers right. If they are, ELO does not stamp in UTC, ` +
    "and a retry can misjudge whether a person's edit came after a submission.",
  async run({ scratch }) {
    const before = Date.now();
    const folder = await scratch.folder('timestamp');
    const after = Date.now();
    verify(
      !mayHaveChangedSince(folder, Number.POSITIVE_INFINITY),
      'A new folder has no readable timestamp.',
      NO_REMEDY,
    );
    const seen = (side: string): string =>
      `Read as UTC, a new folder's timestamp is over a minute ${side} this machine's clock.`;
    verify(mayHaveChangedSince(folder, before - CLOCK_TOLERANCE_MS), seen('behind'));
    verify(!mayHaveChangedSince(folder, after + CLOCK_TOLERANCE_MS), seen('ahead of'));
    return "Read as UTC, a new folder's timestamp is within a minute of this machine's clock.";
  },
};

export const maskChange: Check = {
  id: 'mask-change',
  right: 'the right to change masks (FLAG_CHANGEMASK), and the permission W on the folder of --in and on the mask',
  remedy: `${NO_REMEDY} Use no mask in an UPDATE form or with sourcePath until this holds.`,
  async run({ ix, scratch, mask }) {
    const folder = await scratch.folder('mask-change');
    const from = await readMask(ix, folder.mask);
    const to = await otherMask(ix, from, mask);
    scratch.locked.add(Number(folder.id));
    scratch.withWorkflow.add(Number(folder.id));
    const locked = await given('a lock', lockSord(ix, folder.guid));
    await changeMask(ix, locked, to, await planMaskChange(ix, locked, from, to, {}));
    const after = await readSord(ix, folder.id);
    verify(
      Number(after.mask) === to.id,
      'ELO acknowledged a change of mask, but the folder does not have the new one.',
    );
    verify(after.name === folder.name, 'A change of mask also changed the name.');
    return `A folder changed from mask ${from.id} to mask ${to.id}, and kept its name.`;
  },
};

async function otherMask(ix: Ix, from: Mask, chosen: Mask | undefined): Promise<Mask> {
  const fits = ({ id, allows, associations }: Mask): boolean =>
    id !== from.id && allows.folder && !associations && !from.associations;
  const to = chosen && fits(chosen) ? chosen : await given('a second mask', maskFor(ix, 'document', undefined));
  if (fits(to)) return to;
  throw new Skip('It needs two generation 1 masks for folders: the default one, and another in --mask.');
}

export const move: Check = {
  id: 'move',
  right:
    'the rights to edit folders and permissions (FLAG_EDITSTRUCTURE, FLAG_EDITACL), and the permissions W, L and P',
  remedy: `${NO_REMEDY} Use no path in an UPDATE form until this holds.`,
  async run({ ix, scratch }) {
    const target = await scratch.folder('move-target');
    const folder = await scratch.folder('moved');
    const child = await scratch.folder('child', { parent: folder });
    await moveSord(ix, folder.id, target.id);
    const moved = await readSord(ix, folder.guid);
    verify(
      Number(moved.parentId) === Number(target.id),
      'ELO acknowledged a move, but the folder is not in its target.',
    );
    const found = await findByPath(ix, [...scratch.path, 'move-target', 'moved', 'child']);
    verify(Number(found?.id) === Number(child.id), "The moved folder's child is not found under its new path.");
    return 'A folder moved with its child, and kept its GUID.';
  },
};

export const deletion: Check = {
  id: 'delete',
  right: 'the rights to delete folders and documents (FLAG_DELSTRUC, FLAG_DELDOC), and the permission D',
  remedy: `${NO_REMEDY} Use no DELETE form until this holds.`,
  async run({ ix, scratch }) {
    const folder = await scratch.folder('deleted');
    const child = await scratch.folder('child', { parent: folder });
    await deleteSord(ix, folder.id);
    for (const [subject, { guid }] of Object.entries({ folder, "folder's child": child })) {
      const after = await findSord(ix, guid);
      const risk = `${NO_REMEDY} A retry could file an object again that a person has deleted. Please report it.`;
      verify(after, `After a logical delete, the ${subject} is no longer found by its GUID.`, risk);
      verify(after.deleted, `ELO acknowledged a delete, but the ${subject} is not marked as deleted.`);
    }
    return 'A deleted folder and its child are marked as deleted, and are still found by their GUIDs.';
  },
};
