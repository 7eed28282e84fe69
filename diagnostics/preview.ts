import { planningSettings, planSubmission } from '../activities/submission/plan-submission';
import { type Ix, openEloConnection } from '../adapters/elo';
import { createGeocoder } from '../adapters/geocoder';
import { storeExists, withStore } from '../adapters/store';
import type { Config } from '../config';
import { readDeploy } from '../config/deploy';
import type { Environment } from '../config/storage';
import type { Submission } from '../contract/submission';
import { checkDraft, DEFAULT_ELO_LIMITS, draftSubmission } from '../planning';
import { objectsIn } from '../planning/aspect-rows';
import { parseRow } from '../planning/associations';
import type { Form } from '../planning/form';
import { droppedBy, droppedWarnings } from '../planning/replace-rows';
import type { Attribute, Draft, PlanningContext } from '../planning/types';

/** A draft whose attributes are as they would be written. */
export interface Preview extends Omit<Draft, 'attributes'> {
  /** In UPDATE and DELETE, when ELO was asked. */
  target?: string;
  mask?: string;
  attributes: (Attribute & {
    isUncertain?: boolean;
    /** Stands in for `values`, if those are rows of an aspect. */
    rows?: object[];
  })[];
}

/** What a template or formula can read outside a workflow. */
export async function previewContext(config: Config, env: Environment): Promise<PlanningContext> {
  const { geocoding } = config.application;
  const {
    sharedStore,
    storage: { database },
  } = config;
  return {
    ...planningSettings(config),
    id: 'preview',
    now: new Date(),
    sharedStore: storeExists(database)
      ? await withStore(database, (store) => store.shared.all(sharedStore))
      : sharedStore,
    deploy: readDeploy(env),
    geocode: geocoding && createGeocoder(geocoding),
  };
}

/** Plans as `validate` does, and throws the same `Rejection`. Offline, ELO's usual limits stand in for its own. */
export async function preview(config: Config, form: Form, submission: Submission, isOnline: boolean): Promise<Preview> {
  const context = await previewContext(config, process.env);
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
  const { target, draft, checked } = await planSubmission(ix, form, submission, context);
  if (!checked) return { ...draft, target: target?.sord.path };
  const { mask, mapped, files, ignored } = checked;
  return {
    ...draft,
    target: target?.sord.path,
    mask: mask.name,
    attributes: mapped.map(({ key, values, isRows }) => ({
      key,
      values,
      rows: isRows ? values.map(parseRow) : undefined,
    })),
    files,
    warnings: [...draft.warnings, ...ignored, ...droppedWarnings(droppedBy(mapped))],
  };
}

async function previewOffline(form: Form, submission: Submission, context: PlanningContext): Promise<Preview> {
  const draft = await draftSubmission(form, submission, context);
  // A field that feeds a processor or map is often not meant for the mask, so only the others are assumed to be in it.
  // Objects are taken for the rows of an aspect, whose lines only ELO knows.
  const attributes = draft.attributes.map(({ key, values, unsplit = values, isIngredient }) => {
    const rows = objectsIn(unsplit);
    return { key, values, isUncertain: isIngredient, rows: rows?.length ? rows : undefined };
  });
  const lines = attributes
    .filter(({ isUncertain, rows }) => !isUncertain && !rows)
    .map(({ key }, id) => ({ id, key, kind: 'text' as const, maxLength: DEFAULT_ELO_LIMITS.attribute }));
  const assumedMask = { name: form.onSubmit.mask ?? 'of the folder', lines };
  const { files } = await checkDraft(draft, DEFAULT_ELO_LIMITS, async () => ({ mask: assumedMask }));
  return {
    ...draft,
    mask: form.onSubmit.mask,
    attributes,
    files,
  };
}
