// Without these three, no other check can run.
import { hasCode, type Ix, LOCKED, type Sord } from '../../../adapters/elo';
import type { Check } from '../check';
import { Failure, NO_REMEDY, whatHappened } from '../outcomes';
import type { Scratch } from '../scratch';

export const login: Check<Ix> = {
  id: 'login',
  remedy: "Check the connection's url. After HTTP 400, try sendClientInfo: false or authentication: bearer.",
  async run(ix) {
    await ix.call('alive', {});
    return "ELO accepts the connection's credentials.";
  },
};

export const constants: Check<Ix> = {
  id: 'constants',
  remedy: `${NO_REMEDY} Please report it, with the Indexserver's version.`,
  async run(ix) {
    const { name, attribute, mapKey, mapValue, mapBlobBytes } = (await ix.constants()).limits;
    return (
      `ELO names the selectors that every submission needs. Pilcrow will allow ${name} characters in a name, ` +
      `${attribute} in a value, ${mapKey} in a map key, ${mapValue} in a map value, and ${mapBlobBytes} bytes in a blob.`
    );
  },
};

export const createFolder: Check<{ scratch: Scratch; parent: Sord }> = {
  id: 'create-folder',
  right: 'the right to edit folders (FLAG_EDITSTRUCTURE), and the permissions R, W and L on the folder of --in',
  remedy: `${NO_REMEDY} Look for a script or a flow in ELO that acts on new folders.`,
  async run({ scratch, parent }) {
    await scratch.open(parent).catch((error) => {
      if (!hasCode(error, LOCKED)) throw error;
      throw new Failure(whatHappened(error), 'Have the lock on the folder of --in released, or choose another folder.');
    });
    return `Created the folder ${scratch.name} (id ${scratch.id}) and read it back.`;
  },
};
