import { readerFor } from '../activities/reindex/source-reader';
import { type OnlineContext, planningSettings, planSubmission } from '../activities/submission/plan-submission';
import { findVisibleEntry, type SourceAccess } from '../activities/submission/source-access';
import { type EloConnection, type Ix, openEloConnection } from '../adapters/elo';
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
import type { Attribute, Draft, FindEntry, PlanningContext } from '../planning/types';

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
  // A connection logs in at its first request, so those that no source needs cost nothing.
  const elos = new Map([...config.connections].map(([id, settings]) => [id, openEloConnection(settings)]));
  const ixOf = (id: string): Ix => (elos.get(id) as EloConnection).for({});
  try {
    const sources = sourceAccess(config, connection.id, context, ixOf);
    const findEntry: FindEntry = (source, key, namesObject) =>
      findVisibleEntry(sources, source, { key, namesObject }, submission.user);
    return await previewOnline(ixOf(connection.id), form, submission, { ...context, sources, findEntry });
  } finally {
    await Promise.all([...elos.values()].map((elo) => elo.close()));
  }
}

function sourceAccess(
  config: Config,
  connection: string,
  context: PlanningContext,
  ixOf: (id: string) => Ix,
): SourceAccess {
  const { database } = config.storage;
  const surroundings = { ...context, config, ixOf, now: context.now.toISOString(), clock: async () => Date.now() };
  return {
    config,
    connection,
    open: (source) => readerFor(source, surroundings),
    indexedGuids: async (source, key) =>
      storeExists(database) ? withStore(database, (store) => store.entries.guidsOf(source, key)) : [],
  };
}

async function previewOnline(ix: Ix, form: Form, submission: Submission, context: OnlineContext): Promise<Preview> {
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
