import { IxError, SandboxError } from '../errors';
import type { CheckedSeed, CheckedWorkflow } from '../seed';
import type { CheckedMask } from '../seed/masks';
import type { Archive } from './archive';
import { defaultRow } from './aspect-values';
import { assignId, findByName } from './catalog';
import { KeywordLists } from './keywords';
import { namedField, PLACEHOLDER } from './named-fields';
import { type Mask, ROOT_ID } from './records';

/** Reads the parts of a seed that apply at every start, in place of an earlier seed's. */
export function loadDefinitions(archive: Archive, seed: CheckedSeed): void {
  archive.limits = seed.limits;
  archive.keywordLists = new KeywordLists(seed.keywordLists);
  archive.templates.clear();
  archive.accounts.load(seed);
  archive.masks.load(seed);
  for (const mask of archive.masks.all()) checkMask(archive, mask);
  for (const workflow of seed.workflows) addWorkflowTemplate(archive, workflow);
}

export function addMask(archive: Archive, definition: CheckedMask): void {
  const mask = archive.masks.define(definition);
  checkMask(archive, mask);
  archive.masks.offer(mask);
}

export function addWorkflowTemplate(archive: Archive, workflow: CheckedWorkflow): void {
  archive.accounts.checkNames(workflow.participants, `The workflow ${workflow.name}`);
  const template = { ...workflow, ...assignId(archive.templateIds, workflow.name) };
  archive.templates.set(template.id, template);
}

/** Everything that a mask names must exist, or a slip in the seed would show only as odd behaviour. */
function checkMask(archive: Archive, mask: Mask): void {
  const { accounts, keywordLists, masks } = archive;
  const where = `The mask ${mask.name}`;
  const associations = masks.associationsOf(mask);
  const aspectLines = associations.flatMap(({ aspect }) => aspect.lines);
  const fields = [...mask.lines, ...aspectLines];
  const rules = [...mask.objectAccess, ...[...fields, ...associations].flatMap(({ access }) => access)];
  accounts.checkNames(
    rules.map(([name]) => name),
    where,
  );
  for (const name of fields.flatMap(({ allowedMasks }) => allowedMasks)) {
    if (!findByName([mask, ...masks.all()], name)) throw new SandboxError(`${where} allows an unknown mask, ${name}.`);
  }
  for (const { keywordList: id } of aspectLines) {
    if (id && !keywordLists.list(id)) throw new SandboxError(`${where} names an unknown keyword list, ${id}.`);
  }
  try {
    defaultRow(archive, aspectLines);
    const inRule = [...(mask.filingRule ?? '').matchAll(PLACEHOLDER)].map(([, name = '']) => name);
    for (const name of [...inRule, ...mask.onCreate.require]) namedField(archive, mask, name);
    const blank = archive.blankSord(ROOT_ID, '');
    for (const [name, value] of mask.onCreate.set) namedField(archive, mask, name).write(blank, value);
  } catch (error) {
    if (!(error instanceof IxError)) throw error;
    throw new SandboxError(`${where} is not valid: ${error.message}`, { cause: error });
  }
}
