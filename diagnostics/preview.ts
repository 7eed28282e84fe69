import { fitDraft } from '../activities/submission/fit';
import { readTarget } from '../activities/submission/target';
import { type Ix, openEloConnection } from '../adapters/elo';
import { createGeocoder } from '../adapters/geocoder';
import { storeExists, withStore } from '../adapters/store';
import type { Environment } from '../adapters/temporal/settings';
import type { Config } from '../config';
import { readDeploy } from '../config/deploy';
import type { Submission } from '../contract/submission';
import { checkLengths, DEFAULT_ELO_LIMITS, draftSubmission, fitAttributes, fitDocumentNames } from '../planning';
import type { Form } from '../planning/form';
import { type Attribute, type Draft, type PlanningContext, Rejection } from '../planning/plan';

/** A draft whose attributes are as they would be written. */
export interface Preview extends Omit<Draft, 'attributes'> {
  /** In UPDATE and DELETE, when ELO was asked. */
  target?: string;
  mask?: string;
  attributes: (Attribute & { isUncertain?: boolean })[];
}

/** What a template or formula can read outside a workflow. */
export async function trialContext(config: Config, env: Environment): Promise<PlanningContext> {
  const { locale, timeZone, geocoding } = config.application;
  const { database } = config.storage;
  const stored = storeExists(database) ? await withStore(database, (store) => store.shared.all()) : {};
  return {
    id: 'preview',
    now: new Date(),
    locale,
    timeZone,
    maxAttachmentSize: config.submissions.maxAttachmentSize,
    sharedStore: { ...config.sharedStore, ...stored },
    deploy: readDeploy(env),
    geocode: geocoding && createGeocoder(geocoding),
  };
}

/** Plans as `validate` does, and throws the same `Rejection`. Offline, ELO's usual limits stand in for its own. */
export async function preview(config: Config, form: Form, submission: Submission, isOnline: boolean): Promise<Preview> {
  const context = await trialContext(config, process.env);
  const connection = config.connections.get(form.onSubmit.connection);
  if (!isOnline || !connection) return previewOffline(form, submission, context);
  const elo = openEloConnection(connection);
  try {
    return await previewOnline(elo.for({}), form, submission, context);
  } finally {
    await elo.close();
  }
}

async function previewOnline(ix: Ix, form: Form, submission: Submission, context: PlanningContext): Promise<Preview> {
  const { onSubmit } = form;
  const { timeZone } = context;
  const { target, current } = onSubmit.mode === 'CREATE' ? {} : await readTarget(ix, form, submission, undefined);
  const draft = await draftSubmission(form, submission, { ...context, origin: target?.origin });
  if (draft.mode === 'DELETE') return { ...draft, target: target?.sord.path };
  const { mask, attributes, files, ignored } = await fitDraft(ix, { onSubmit, timeZone, current }, draft);
  return {
    ...draft,
    target: target?.sord.path,
    mask: mask.name,
    attributes: fitAttributes(attributes, mask, timeZone).attributes,
    files,
    warnings: [...draft.warnings, ...ignored],
  };
}

async function previewOffline(form: Form, submission: Submission, context: PlanningContext): Promise<Preview> {
  const draft = await draftSubmission(form, submission, context);
  // An ingredient is often meant for a map alone, so only the others are taken to be in the mask.
  const lines = draft.attributes
    .filter(({ isIngredient }) => !isIngredient)
    .map(({ key }, id) => ({ id, key, kind: 'text' as const, maxLength: DEFAULT_ELO_LIMITS.attribute }));
  const assumedMask = { name: form.onSubmit.mask ?? 'of the folder', lines };
  const problems = [
    ...checkLengths(draft, DEFAULT_ELO_LIMITS),
    ...fitAttributes(draft.attributes, assumedMask).problems,
  ];
  if (problems.length > 0) throw new Rejection(problems);
  return {
    ...draft,
    mask: form.onSubmit.mask,
    attributes: draft.attributes.map(({ key, values, isIngredient }) => ({ key, values, isUncertain: isIngredient })),
    files: fitDocumentNames(draft.files, DEFAULT_ELO_LIMITS),
  };
}
