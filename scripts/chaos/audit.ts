import { createHash } from 'node:crypto';
import type { Snapshot, SnapshotObject } from '../../sandbox/elo';
import { auditValues, isFiled, reportsOf } from './audit-values';
import type { Findings } from './findings';
import { type Case, TEMPLATE_CHILDREN } from './forms';
import { type Event, valuesOf } from './journal';

/** The submissions of one folder, and what happened to it. */
export interface PlayedScenario {
  cases: Case[];
  /** Absent if no report ever named the folder of a CREATE. */
  folderId?: number;
  events: Event[];
}

/** Holds the archive against the model, and each report against the archive. Returns the scenarios at fault. */
export function audit(
  scenarios: PlayedScenario[],
  seeded: Snapshot,
  archive: Snapshot,
  findings: Findings,
): PlayedScenario[] {
  const seededById = new Map(seeded.map((object) => [object.id, object]));
  const alive = archive.filter(({ deleted }) => !deleted);
  const unexplained = new Set(alive.filter(({ id }) => !seededById.has(id)));

  function expectCount(what: string, count: number, isRequired: boolean): void {
    if (count > 1) findings.add('duplicated', `${what} is there ${count} times`);
    if (count === 0 && isRequired) findings.add('lost', `${what} is missing`);
  }
  function only(path: string, isRequired: boolean): SnapshotObject | undefined {
    const objects = alive.filter((object) => object.path === path);
    for (const object of objects) unexplained.delete(object);
    expectCount(path, objects.length, isRequired);
    return objects[0];
  }

  function auditContents({ id, files, hasWorkflow, isCopy }: Case, folder: SnapshotObject, events: Event[]): void {
    const report = reportsOf(events, id).at(-1);
    const isRequired = isFiled(report);
    const checkClaim = (step: string, subject: string | undefined, isThere: boolean): void => {
      const isDone = report?.steps.some((s) => s.step === step && s.subject === subject && s.status === 'done');
      if (isDone && !isThere) findings.add('falsely reported', `${id} says that it has done ${step} ${subject ?? ''}`);
    };

    for (const earlier of reportsOf(events, id)) {
      const { sord } = earlier;
      const isWrong = sord ? sord.id !== folder.id || sord.guid !== folder.guid : isFiled(earlier);
      if (isWrong) findings.add('falsely reported', `${id} names the folder ${sord?.id}, not ${folder.id}`);
    }
    if (isCopy) for (const child of TEMPLATE_CHILDREN) only(`${folder.path}¶${child}`, isRequired);
    for (const { name, content } of files) {
      const document = only(`${folder.path}¶${name.replace('.bin', '')}`, isRequired);
      checkClaim('uploadAttachment', name, document !== undefined);
      if (!document) continue;
      expectCount(`the file in ${document.path}`, document.versions.length, true);
      const sha256 = createHash('sha256').update(content).digest('hex');
      if (document.versions.some((version) => version.sha256 !== sha256)) {
        findings.add('corrupted', `${document.path} has other bytes`);
      }
    }
    const workflows = folder.workflows.filter(({ name }) => name === id).length;
    expectCount(`the workflow of ${id}`, workflows, isRequired && hasWorkflow);
    checkClaim('startEloWorkflow', undefined, workflows > 0);
  }

  function auditScenario({ cases, folderId, events }: PlayedScenario): void {
    const folder = alive.find(({ id }) => id === folderId);
    if (!folder) {
      findings.add('lost', `the folder of ${cases.map(({ id }) => id).join(', ')} is missing`);
      return;
    }
    unexplained.delete(folder);
    const [before, final] = [seededById.get(folder.id), valuesOf(folder)];
    // The journal does not see the job that copies a tree, so a copy is judged by its result alone.
    const history = cases.some(({ isCopy }) => isCopy)
      ? { initial: final, events: events.filter(({ type }) => type !== 'written') }
      : { initial: before ? valuesOf(before) : {}, events };
    auditValues({ intents: cases, final, ...history }, findings);
    for (const entry of cases) auditContents(entry, folder, events);
    for (const { name } of folder.workflows) {
      if (cases.some(({ id, hasWorkflow }) => hasWorkflow && id === name)) continue;
      findings.add('duplicated', `the workflow ${name} on ${folder.path} belongs to no submission`);
    }
  }

  const atFault = scenarios.filter((scenario) => {
    const known = findings.faults.length;
    auditScenario(scenario);
    return findings.faults.length > known;
  });
  const parents = scenarios.flatMap(({ cases }) =>
    cases.flatMap(({ isCreate, sets }) => (isCreate && sets.place) || []),
  );
  for (const parent of new Set(['¶Filed', ...parents])) only(parent, false);
  for (const { path } of unexplained) findings.add('duplicated', `${path} belongs to no submission`);
  return atFault;
}
