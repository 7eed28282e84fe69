import { descendantGuids, findChildrenNamed } from '../../../adapters/elo';
import { withParameters } from '../../../adapters/elo/probing';
import type { Check } from '../check';
import { NO_REMEDY, Skip, verify } from '../outcomes';

const CHILDREN = 5;
const SMALL_PAGES = { findFirstSords: { max: 2 }, findNextSords: { max: 2 } };

/** A name like the one under which a submission finds its copy again. */
export function copyLabel(token: string, last: string): string {
  return `Pilcrow-copy-${token.padEnd(32, last)}`;
}

export const nameSearch: Check = {
  id: 'name-search',
  remedy: `${NO_REMEDY} After a lost reply a copy would be made again, so use no sourcePath until this holds.`,
  async run({ ix, scratch }) {
    const name = copyLabel(scratch.token, 'a');
    const folder = await scratch.folder(name);
    await scratch.folder(`${name}0`);
    const found = await findChildrenNamed(ix, scratch.id, name);
    const isRight = found.length === 1 && Number(found[0]?.id) === Number(folder.id);
    verify(isRight, `A search for the exact name of a new folder gave ${found.length} hits instead of that folder.`);
    return 'A new folder is found by its exact name at once.';
  },
};

export const pagedSearch: Check = {
  id: 'paged-search',
  remedy: 'Behind a load balancer, point url at one Indexserver, or let the balancer pin sessions by cookie.',
  async run({ ix, scratch }) {
    const parent = await scratch.folder('pages');
    const guids: string[] = [];
    while (guids.length < CHILDREN) guids.push((await scratch.folder(`page-${guids.length}`, { parent })).guid);

    const pages: string[][] = [];
    for await (const page of descendantGuids(withParameters(ix, SMALL_PAGES), parent.id)) {
      pages.push(page);
      verify(pages.length <= CHILDREN + 1, `A search for ${CHILDREN} folders did not end after ${pages.length} pages.`);
    }
    const hits = pages.flat();
    const found = guids.filter((guid) => hits.includes(guid)).length;
    verify(found === CHILDREN && hits.length === CHILDREN, `${hits.length} hits had ${found} of ${CHILDREN} folders.`);
    if (pages.length === 1) throw new Skip('ELO gave all hits on one page, although it was asked for smaller ones.');
    return `A search gave each of ${CHILDREN} folders once, on ${pages.length} pages.`;
  },
};
