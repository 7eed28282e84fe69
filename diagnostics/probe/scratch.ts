import { randomBytes, randomUUID } from 'node:crypto';
import {
  findSord,
  type Ix,
  insertDocument,
  insertFolder,
  type Mask,
  maskFor,
  newSord,
  type Sord,
} from '../../adapters/elo';
import { Failure, given, verify } from './outcomes';

export interface NewObject {
  parent?: Sord;
  mask?: Mask;
  guid?: string;
  /** Changes the template before its first check-in. */
  prepare?(template: Sord): Sord;
  /** Makes the object a document. */
  file?: { name: string; bytes: Buffer };
}

export function newGuid(): string {
  return `(${randomUUID().toUpperCase()})`;
}

/** The one folder that the probe writes in, and a record of all that has to be undone. */
export class Scratch {
  readonly token = randomBytes(8).toString('hex');
  readonly name = `pilcrow-probe-${this.token}`;
  readonly guid = newGuid();
  /** Set once ELO has stored the folder. */
  root?: Sord;
  /** The folder's check-in got no answer, so it may exist although `root` is not set. */
  mayExist = false;
  /** The ids of the objects made, oldest first. A script may have moved one out of the folder. */
  readonly objects = new Set<number>();
  /** The objects that may be locked. */
  readonly locked = new Set<number>();
  /** The objects that may have a workflow. A mask can start one of its own. */
  readonly withWorkflow = new Set<number>();
  /** The workflows that were started, but that the account cannot find. */
  readonly unseenWorkflows = new Set<number>();
  /** The labels of the copy jobs whose end was not seen. */
  readonly runningCopies = new Set<string>();
  /** What the clean-up cannot rule out, in sentences. */
  readonly doubts = new Set<string>();

  constructor(
    private readonly ix: Ix,
    /** The path of the folder above it. */
    readonly within: string[],
  ) {}

  get path(): string[] {
    return [...this.within, this.root?.name ?? this.name];
  }

  get id(): number {
    if (!this.root) throw new Error('The scratch folder does not exist.');
    return Number(this.root.id);
  }

  async open(parent: Sord): Promise<void> {
    const template = await this.template(this.name, { parent, guid: this.guid });
    this.mayExist = true;
    const id = await insertFolder(this.ix, template).catch((error) => {
      this.mayExist = error.mayHaveWritten === true;
      throw error;
    });
    this.root = await this.readBack(id, template);
    verify(Number(this.root.parentId) === Number(parent.id), 'ELO filed the new folder in another place.');
  }

  /** Stores an object as a submission would, and returns it as ELO has it. */
  async create(name: string, object: NewObject = {}): Promise<Sord> {
    const template = await this.template(name, object);
    const { file } = object;
    const id = await (file
      ? insertDocument(this.ix, template, {
          // A generation 2 mask has no line for it.
          fileName: object.mask?.associations ? undefined : file.name,
          extension: 'bin',
          contentType: 'application/octet-stream',
          size: file.bytes.length,
          open: async () => chunksOf(file.bytes),
        })
      : insertFolder(this.ix, template));
    const stored = await this.readBack(id, template);
    if (object.mask) this.withWorkflow.add(id);
    return stored;
  }

  /** A folder that a check needs, but does not test. */
  folder(name: string, object?: NewObject): Promise<Sord> {
    return given('a new folder', this.create(name, object));
  }

  private async template(name: string, { parent, mask, guid = newGuid(), prepare, file }: NewObject): Promise<Sord> {
    const kind = file ? 'document' : 'folder';
    const maskId = (mask ?? (await maskFor(this.ix, kind, undefined))).id;
    const template = { ...(await newSord(this.ix, kind, parent?.id ?? this.id, maskId)), guid, name };
    return prepare?.(template) ?? template;
  }

  /** An id counts as the probe's own only if the object shows it, since the probe later deletes what is its own. */
  private async readBack(id: number, { guid, name, parentId }: Sord): Promise<Sord> {
    const stored = await findSord(this.ix, id);
    const isOwn =
      stored?.guid.toUpperCase() === guid ||
      (Number(stored?.parentId) === Number(parentId) && (this.root !== undefined || stored?.name === name));
    if (!stored || !isOwn)
      throw new Failure(`ELO answered with the id ${id}, but does not have the new object under it.`);
    this.objects.add(id);
    return stored;
  }
}

async function* chunksOf(bytes: Buffer): AsyncIterable<Uint8Array> {
  yield bytes;
}
