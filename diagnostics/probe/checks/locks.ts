import {
  isLocked,
  isLockedBy,
  lockSord,
  readMask,
  readSord,
  type Sord,
  unlockIfOwn,
  updateSord,
  writeAttributes,
} from '../../../adapters/elo';
import type { Check, ProbeContext } from '../check';
import { given, NO_REMEDY, verify } from '../outcomes';
import type { NewObject } from '../scratch';

const right = 'the permission W on the folder of --in';
const STUCK = `${NO_REMEDY} Objects would stay locked for people, so do not go live. Please report it.`;

/** A new folder as it is read after it was locked. */
async function lockedFolder({ ix, scratch }: ProbeContext, name: string, object?: NewObject): Promise<Sord> {
  const { id, guid } = await scratch.folder(name, object);
  scratch.locked.add(Number(id));
  await lockSord(ix, guid);
  const folder = await readSord(ix, id);
  verify(isLocked(folder), 'ELO answered a checkout with a lock, but shows the folder as free.');
  return folder;
}

const firstLock = (context: ProbeContext): Promise<Sord> => lockedFolder(context, 'lock');

export const lock: Check = {
  id: 'lock',
  right,
  remedy: `${NO_REMEDY} Without locks, Pilcrow can undo an edit that a person makes at the same moment.`,
  async run({ shared }) {
    await shared(firstLock);
    return 'A folder that was checked out with a lock is shown as locked.';
  },
};

export const lockName: Check = {
  id: 'lock-name',
  remedy:
    "Set the connection's username, or runAs, to the account's name as ELO shows it. Until then Pilcrow tells its own " +
    "lock only by taking it again, and reports it as another user's.",
  async run({ ix, shared }) {
    const folder = await given('a lock', shared(firstLock));
    verify(isLockedBy(folder, ix.account), "ELO shows the lock under another name than the account's, or under none.");
    return "ELO shows the lock under the account's name.";
  },
};

export const lockAgain: Check = {
  id: 'lock-again',
  right,
  remedy: `${NO_REMEDY} After a worker's crash, an administrator would have to release its lock in ELO.`,
  async run({ ix, shared }) {
    const { guid } = await given('a lock', shared(firstLock));
    await lockSord(ix, guid);
    verify(isLocked(await readSord(ix, guid)), 'After a second checkout with a lock, the folder is free.');
    return 'The account can take its own lock again, as it must after a crash.';
  },
};

export const unlockByCheckIn: Check = {
  id: 'unlock-by-check-in',
  right,
  remedy: STUCK,
  async run(context) {
    const { ix } = context;
    const folder = await given('a lock', lockedFolder(context, 'unlock-by-check-in'));
    await writeAttributes(ix, folder, await readMask(ix, folder.mask), []);
    verify(!isLocked(await readSord(ix, folder.id)), 'The folder is still locked after a check-in that unlocks.');
    return 'A check-in of attributes releases the lock.';
  },
};

export const unlockAlone: Check = {
  id: 'unlock-alone',
  right,
  remedy: STUCK,
  async run(context) {
    const { ix } = context;
    const folder = await given('a lock', lockedFolder(context, 'unlock-alone'));
    await unlockIfOwn(ix, folder, ix.account);
    const after = await readSord(ix, folder.id);
    verify(!isLocked(after), 'The folder is still locked after a check-in that only unlocks.');
    const isUnchanged = after.name === folder.name && after.mask === folder.mask && after.parentId === folder.parentId;
    verify(isUnchanged, "An unlock changed the folder's name, mask or place.", `${NO_REMEDY} Do not go live.`);
    return "An unlock alone releases the lock, and leaves the folder's name, mask and place.";
  },
};

type Described = Sord & { desc?: string };

export const narrowCheckIn: Check = {
  id: 'narrow-check-in',
  right,
  remedy: `${NO_REMEDY} Pilcrow could undo a person's edit, so use no UPDATE form until this holds.`,
  async run({ ix, scratch }) {
    const withText = (sord: Sord, desc: string): Described => ({ ...sord, desc });
    const folder = await scratch.folder('narrow', { prepare: (template) => withText(template, 'kept') });
    const { desc }: Described = folder;

    await updateSord(ix, withText({ ...folder, name: 'renamed' }, 'stale'), 'name');
    const renamed: Described = await readSord(ix, folder.id);
    verify(renamed.name === 'renamed', 'ELO acknowledged a new name, but does not have it.', NO_REMEDY);
    verify(renamed.desc === desc, 'A check-in of the name alone also wrote the extra text.');

    scratch.locked.add(Number(folder.id));
    const locked = await given('a lock', lockSord(ix, folder.guid));
    await writeAttributes(ix, withText({ ...locked, name: 'stale' }, 'stale'), await readMask(ix, folder.mask), []);
    const after: Described = await readSord(ix, folder.id);
    verify(
      after.name === 'renamed' && after.desc === desc,
      'A check-in of attributes also wrote the name or extra text.',
    );
    return 'A check-in of the name leaves the extra text, and one of attributes leaves both.';
  },
};
