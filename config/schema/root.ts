import { z } from 'zod';
import { formSchema } from './form';
import { block, deferred, list } from './rules';
import { alertsSchema, applicationSchema, connectionSchema, storageSchema, submissionsSchema } from './settings';
import { sectionSchema, sourceSchema } from './source';

export const rootSchema = block(
  {
    application: applicationSchema.prefault({}).describe('Settings of the whole installation.'),
    connections: block(
      { connection: list(deferred(connectionSchema)).describe('One entry for each ELO repository.') },
      { unknownKeys: 'notice', listKey: 'connection' },
    )
      .prefault({})
      .describe('How ELO is reached.'),
    forms: block(
      { form: list(deferred(formSchema)).describe('One entry for each form.') },
      { unknownKeys: 'notice', listKey: 'form' },
    )
      .prefault({})
      .describe('What can be submitted.'),
    sources: block(
      { source: list(deferred(sourceSchema)).describe('One entry for each source.') },
      { unknownKeys: 'notice', listKey: 'source' },
    )
      .prefault({})
      .describe('Sets of ELO objects that are kept as entries.'),
    section: block(
      { sections: list(deferred(sectionSchema)).describe('One entry for each section.') },
      { unknownKeys: 'notice', listKey: 'sections' },
    )
      .prefault({})
      .describe('What users can subscribe to.'),
    storage: storageSchema.prefault({}).describe('Where Pilcrow keeps its own data.'),
    submissions: submissionsSchema.prefault({}).describe('Retries and limits.'),
    alerts: alertsSchema.prefault({}).describe('Who is told when submissions are held up.'),
    sharedStore: deferred(z.record(z.string(), z.unknown()))
      .optional()
      .describe('The initial values of the shared variables.'),
  },
  { unknownKeys: 'notice' },
);
