import { createHash } from 'node:crypto';
import type { Snapshot, SnapshotObject } from '../../sandbox/elo';
import { type Case, TEMPLATE_CHILDREN } from './workload';

/** A line for each thing that is wrong. */
export type Findings = Record<'lost' | 'duplicated' | 'corrupted', string[]>;

/** Compares the archive with what the cases should have written. It does not trust the submissions' reports. */
export function audit(cases: Case[], seeded: Snapshot, archive: Snapshot): Findings {
  const findings: Findings = { lost: [], duplicated: [], corrupted: [] };
  const unexplained = new Set(
    archive.filter(({ deleted, id }) => !deleted && !seeded.some((object) => object.id === id)),
  );

  function expectCount(what: string, count: number, wanted: number): void {
    if (count !== wanted)
      findings[count < wanted ? 'lost' : 'duplicated'].push(`${what}: ${count} instead of ${wanted}`);
  }
  function only(path: string): SnapshotObject | undefined {
    const objects = archive.filter((object) => !object.deleted && object.path === path);
    for (const object of objects) unexplained.delete(object);
    expectCount(path, objects.length, 1);
    return objects[0];
  }
  function expectValue(what: string, value: string | undefined, wanted: string): void {
    if (value !== wanted)
      findings[value === undefined ? 'lost' : 'corrupted'].push(`${what}: ${value} instead of ${wanted}`);
  }

  for (const { kind, tag, path, attribute, files } of cases) {
    const folder = only(path);
    if (!folder) continue;
    expectValue(`${path} ${attribute}`, folder.attributes[attribute]?.join(), tag);
    if (kind !== 'update') expectValue(`${path} NOTE`, folder.maps.formdata?.blobs.NOTE, tag);
    if (kind === 'copy') for (const child of TEMPLATE_CHILDREN) only(`${path}¶${child}`);
    for (const { name, content } of files) {
      const document = only(`${path}¶${name.replace('.bin', '')}`);
      if (!document) continue;
      expectCount(`${document.path} versions`, document.versions.length, 1);
      expectValue(document.path, document.versions[0]?.sha256, createHash('sha256').update(content).digest('hex'));
    }
  }
  for (const path of new Set(cases.map((entry) => entry.path))) {
    const workflows = archive.filter((object) => object.path === path).flatMap((object) => object.workflows);
    expectCount(`${path} workflows`, workflows.length, cases.filter((entry) => entry.path === path).length);
  }
  const filed = cases.filter(({ kind }) => kind !== 'update');
  for (const parent of new Set(['¶Filed', ...filed.map(({ path }) => path.replace(/¶[^¶]*$/, ''))])) only(parent);
  findings.duplicated.push(...[...unexplained].map(({ path }) => `${path} belongs to no submission`));
  return findings;
}
