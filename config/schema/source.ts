import { z } from 'zod';
import { processorsSchema } from './form';
import { block, deferred, list } from './rules';
import { duration, names, oneOf, template, text, value, verbatim } from './values';

const sourceMapSchema = block(
  {
    domain: text.prefault('objekte').describe('The ELO map domain, such as objekte or formdata.'),
    name: text.optional().describe('The name of a table.'),
    type: oneOf('table', 'string', 'blob').prefault('string').describe('How the map fields are read.'),
    fieldProcessor: processorsSchema,
  },
  { unknownKeys: 'warning' },
);

const maps = list(sourceMapSchema).describe('The ELO map fields that an entry includes.');

const searchParamSchema = block(
  {
    name: text.describe('The key of an attribute.'),
    value: verbatim.describe('The value that it must have. * and ? are wildcards.'),
  },
  { unknownKeys: 'warning' },
);

const dailyCron = value('a time of day such as 07:00', (written) => {
  const [, hour, minute] = /^([01]?\d|2[0-3]):([0-5]\d)(?::00)?$/.exec(written) ?? [];
  return hour && `${Number(minute)} ${Number(hour)} * * *`;
});

export const runDelaySchema = duration({ unit: 'seconds' });

export const sourceSchema = block(
  {
    id: text.describe('The name by which forms and sections refer to the source.'),
    conn: text.optional().describe('The id of an ELO connection.'),
    sourceType: text.optional().describe('elo. A source of another type is skipped.'),
    key: text.optional().describe('The field that identifies an entry. Default: the GUID.'),
    keyName: text.optional().describe('The field that names an entry. Default: the name in ELO.'),
    runInterval: duration({ unit: 'seconds' })
      .optional()
      .describe('After how many seconds the whole source is read again. 0 is never.'),
    runAt: dailyCron.optional().describe('The time of day at which it is read again, instead of runInterval.'),
    runDelay: deferred(runDelaySchema)
      .optional()
      .describe('After how many seconds a new source is read for the first time. Default: at once.'),
    sourceSpecific: block(
      {
        mask: text.optional().describe('The mask of the objects.'),
        searchParams: list(searchParamSchema).describe('Attribute values that an object must have.'),
        maps,
      },
      { unknownKeys: 'warning' },
    )
      .prefault({})
      .describe('Which ELO objects belong to the source.'),
    fieldProcessor: processorsSchema,
    maps,
  },
  {
    unknownKeys: 'warning',
    typeKey: 'sourceType',
    aliases: { runtAt: 'runAt' },
    ignored: ['maxResultSize', 'excludeKeysFromSuggestions', 'icon'],
  },
);

const HEADING = '{{sectionGroup}} - {{sectionName}}';

export const textsSchema = block(
  {
    titleSingleItem: template.prefault(HEADING).describe('The title when one entry has changed.'),
    bodySingleItem: template
      .prefault(`${HEADING} - {{name}} {{#eq actionType "created"}}created{{else}}updated{{/eq}}`)
      .describe('The text when one entry has changed.'),
    titleSection: template.prefault(HEADING).describe('The title when several entries have changed.'),
    bodySection: template
      .prefault('{{totalCount}} Updates in {{sectionName}}')
      .describe('The text when several entries have changed.'),
  },
  { unknownKeys: 'warning' },
);

export const sectionSchema = block(
  {
    name: text.describe('The id of the section’s source.'),
    caption: text.optional().describe('Its name for people. Default: name.'),
    group: text.optional().describe('Its group in the menu.'),
    role: names.describe('The roles that may see it. USER, the default, is every user.'),
    visibleWhen: deferred(z.record(z.string(), text))
      .optional()
      .describe('Entry fields, each with the user’s custom field that it must equal.'),
    push: textsSchema.prefault({}).describe('The texts of its notifications.'),
  },
  { unknownKeys: 'nothing', aliases: { roles: 'role' } },
);
