import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { formatProblem, loadConfig } from '../../../config';
import { failureOf, temporaryFolder } from '../support';

export const ON_SUBMIT = 'type: ELO, connection: archive, mode: CREATE, folderName: x';

/** A `forms` block with a form for each id. */
export const forms = (...ids) =>
  `forms:\n  form:\n${ids.map((id) => `    - { id: ${id}, onSubmit: { ${ON_SUBMIT} } }\n`).join('')}`;

/** Saves the files in a new folder. The first one is the configuration. */
export function saved(files, env = {}) {
  const folder = temporaryFolder();
  const save = (name, text) => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  };
  for (const [name, text] of Object.entries(files)) save(name, text);
  const load = () => loadConfig(join(folder, Object.keys(files)[0]), { env });
  const short = (problems) => problems.map((problem) => formatProblem(problem).replaceAll(`${folder}/`, ''));
  return {
    folder,
    save,
    load,
    errors: async () => short((await failureOf(load())).problems),
    notices: async () => short((await load()).notices),
    formIds: async () => [...(await load()).forms.keys()],
    locale: async () => (await load()).application.locale,
  };
}
