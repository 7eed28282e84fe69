import { personAt } from './person';

/** A line that only the person sets. */
export const VISITS = 'VISITS';

/**
 * A person who counts up a line of a folder each time that Pilcrow has read it, before Pilcrow gets the reply. That is
 * the worst moment: a write that rests on this read would undo the edit.
 */
export function editAfterEachRead(sandbox, isPilcrows) {
  const person = personAt(sandbox);
  const editsById = new Map();
  let isStopped = false;
  let editing;

  const objectOf = (objId) => sandbox.snapshot().find(({ id, guid }) => [String(id), guid].includes(String(objId)));
  const visitsOf = ({ attributes, aspects }) => Number(aspects?.HEAD?.[0]?.[VISITS] ?? attributes[VISITS]?.[0] ?? 0);

  async function edit({ body }) {
    const folder = objectOf(body.objId);
    const isFiled = folder?.kind === 'folder' && folder.mask !== 'Ordner' && !folder.path.startsWith('¶Templates');
    if (!isFiled || folder.deleted || isStopped) return;
    try {
      await person.increment(folder.id, folder.aspects ? `HEAD.${VISITS}` : VISITS);
      editsById.set(folder.id, (editsById.get(folder.id) ?? 0) + 1);
    } catch (error) {
      if (error.code !== 'elo-locked') throw error;
    }
  }

  async function keepEditing() {
    while (!isStopped) {
      const gate = sandbox.faults.hold({ method: 'checkoutSord', when: isPilcrows, at: 'after' });
      // This rejects when the sandbox closes.
      const call = await gate.arrived().catch(() => undefined);
      if (!call) return;
      editing = edit(call).finally(gate.release);
      await editing;
    }
  }
  // `stop` reports the failure.
  keepEditing().catch(() => undefined);

  return {
    async stop() {
      isStopped = true;
      await editing;
      const counts = [...editsById].map(([id, edits]) => ({ edits, lost: edits - visitsOf(objectOf(id)) }));
      const sum = (name) => counts.reduce((total, count) => total + count[name], 0);
      return { edits: sum('edits'), lostEdits: sum('lost') };
    },
  };
}
