import { expect, test } from 'vitest';
import { READINGS } from '../../sandbox/elo';
import { SCENARIO_NAMES, useArchives } from '../support/archives';

const { fileInArchives } = useArchives();

test.each(SCENARIO_NAMES)(
  "%s leaves the same archive under each reading of ELO's sources, while a person edits",
  { timeout: 300_000 },
  async (name) => {
    const setUps = READINGS.map(({ oddities }) => ({
      prepare: (sandbox) => void Object.assign(sandbox.oddities, oddities),
    }));
    const [usual, ...others] = await fileInArchives(name, [{}, ...setUps]);
    expect(usual.result).toMatchObject({ status: 'filed', lostEdits: 0 });
    expect(usual.edits).toBeGreaterThan(0);
    for (const [index, { result }] of others.entries()) expect(result, READINGS[index].name).toEqual(usual.result);
  },
);
