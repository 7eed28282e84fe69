import type { Entry, Viewer } from '../../contract/entries';
import { sha256Of } from '../../contract/identity';
import type { FindEntry } from '../../planning/types';
import type { Acceptance } from './acceptance';
import { findVisibleEntry, type SourceAccess } from './source-access';
import type { StepContext } from './step-context';

/** The entries that a submission's Entry fields name. Once it is accepted they are kept, so that a retry fills in the same. */
export class PickedEntries {
  private readonly found = new Map<string, Entry | undefined>();

  constructor(
    private readonly step: StepContext,
    private readonly access: SourceAccess,
    private readonly viewer: Viewer | undefined,
    private readonly accepted: Acceptance | undefined,
  ) {}

  /** Nothing for a submission that 0.1.0 accepted. That took these fields as they were sent, and may have written them. */
  get finder(): FindEntry | undefined {
    const isOld = this.accepted && this.accepted.isTracked === undefined;
    return isOld ? undefined : (source, key, namesObject) => this.find(source, key, namesObject);
  }

  async keep(): Promise<void> {
    const { store, scope } = this.step;
    for (const [name, entry] of this.found) {
      // An attempt that was cut short before the acceptance may have kept an older reading.
      if (!this.accepted) await store.receipts.forget(scope.key, name);
      if (entry) await store.receipts.keep(scope.key, name, entry, scope.history);
    }
  }

  private async find(source: string, key: string, namesObject: boolean): Promise<Entry | undefined> {
    const { store, scope } = this.step;
    const name = `entry/${sha256Of(JSON.stringify([source, key, namesObject]))}`;
    if (!this.found.has(name)) {
      const kept = this.accepted && (await store.receipts.read<Entry>(scope.key, name));
      this.found.set(name, kept ?? (await findVisibleEntry(this.access, source, { key, namesObject }, this.viewer)));
    }
    return this.found.get(name);
  }
}
