import { createHash } from 'node:crypto';
import type { Snapshot, SnapshotObject } from '../../sandbox/elo';
import { PERSON, RENAMING_WORKFLOW, TEMPLATE_CHILDREN } from './archive';
import { auditLocks, type LockLimit } from './audit-locks';
import { auditValues } from './audit-values';
import type { Case } from './cases';
import type { Findings } from './findings';
import type { Entry, Event } from './journal';
import { isMapKey } from './model';
import { isFiled, reportsOf } from './reports';
import { valuesOf } from './values';

/** The submissions of one folder, and what happened to it. */
export interface PlayedScenario {
  cases: Case[];
  /** Absent if no report ever named the folder of a CREATE. */
  folderId?: number;
  events: Entry[];
}

/** Holds the archive against the model, and each report against the archive. Returns the scenarios at fault. */
export function audit(
  scenarios: PlayedScenario[],
  seeded: Snapshot,
  archive: Snapshot,
  findings: Findings,
  lockLimit: LockLimit,
): PlayedScenario[] {
  const seededById = new Map(seeded.map((object) => [object.id, object]));
  const alive = archive.filter(({ deleted }) => !deleted);
  const unexplained = new Set(alive.filter(({ id }) => !seededById.has(id)));

  function expectCount(what: string, count: number, isRequired: boolean): void {
    if (count > 1) findings.add('duplicated', `${what} is there ${count} times`);
    if (count === 0 && isRequired) findings.add('lost', `${what} is missing`);
  }
  function expectUnlocked({ path, lockedBy }: SnapshotObject): void {
    if (lockedBy && lockedBy !== PERSON) findings.add('lock kept', `${path} is still locked by ${lockedBy}`);
  }
  function only(path: string, isRequired: boolean): SnapshotObject | undefined {
    const objects = alive.filter((object) => object.path === path);
    for (const object of objects) unexplained.delete(object);
    expectCount(path, objects.length, isRequired);
    return objects[0];
  }

  function auditContents({ id, files, workflow, isCopy }: Case, folder: SnapshotObject, events: Event[]): void {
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
    const isRenamed = workflow === RENAMING_WORKFLOW;
    const workflows = folder.workflows.filter(({ name, template }) =>
      isRenamed ? template === workflow : name === id,
    );
    if (!isRenamed) expectCount(`the workflow of ${id}`, workflows.length, isRequired && workflow !== undefined);
    checkClaim('startEloWorkflow', undefined, workflows.length > 0);
  }

  /** A workflow that has renamed itself no longer shows who started it, so those of a folder are counted together. */
  function auditWorkflows({ cases, events }: PlayedScenario, { path, workflows }: SnapshotObject): void {
    const renamed = workflows.filter(({ template }) => template === RENAMING_WORKFLOW);
    const starters = cases.filter(({ workflow }) => workflow === RENAMING_WORKFLOW);
    const filed = starters.filter(({ id }) => isFiled(reportsOf(events, id).at(-1)));
    const has = `${path} has the workflow ${RENAMING_WORKFLOW} ${renamed.length} times`;
    if (renamed.length > starters.length) findings.add('duplicated', `${has}, not ${starters.length}`);
    if (renamed.length < filed.length) findings.add('lost', `${has}, not ${filed.length}`);
    for (const started of workflows) {
      if (cases.some(({ id, workflow }) => workflow && id === started.name)) continue;
      if (renamed.includes(started)) findings.count('a workflow renamed itself');
      else findings.add('duplicated', `the workflow ${started.name} on ${path} belongs to no submission`);
    }
  }

  /** ELO's scripts and filing rules see a new folder as its first check-in has it. */
  function auditFirstCheckIn({ id, sets }: Case, events: Event[]): void {
    const first = events.find((event) => event.type === 'written');
    const missing = Object.keys(sets).filter((field) => !isMapKey(field) && first?.values[field] !== sets[field]);
    if (missing.length > 0) findings.add('lost', `the first check-in of ${id} lacks ${missing.join(', ')}`);
  }

  function auditScenario(scenario: PlayedScenario): void {
    const { cases, folderId, events } = scenario;
    const folder = alive.find(({ id }) => id === folderId);
    if (!folder) {
      findings.add('lost', `the folder of ${cases.map(({ id }) => id).join(', ')} is missing`);
      return;
    }
    unexplained.delete(folder);
    const [before, final] = [seededById.get(folder.id), valuesOf(folder)];
    // The journal does not see the job that copies a tree, so a copy is judged by its result and the person's edits.
    const history = cases.some(({ isCopy }) => isCopy)
      ? { initial: final, events: events.filter((event) => event.type !== 'written' || event.user === PERSON) }
      : { initial: before ? valuesOf(before) : {}, events };
    auditValues({ intents: cases, final, ...history }, findings);
    for (const entry of cases) auditContents(entry, folder, events);
    for (const entry of cases) if (entry.isCreate && !entry.isCopy) auditFirstCheckIn(entry, events);
    auditWorkflows(scenario, folder);
    auditLocks(folder.path, events, lockLimit, findings);
    expectUnlocked(folder);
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
  for (const object of archive) expectUnlocked(object);
  return atFault;
}
