import type { Template } from '../../expressions/types';
import { quoted } from '../problems';
import type { Declarations } from '../reading/catalog';
import type { Checked } from '../reading/check';
import { placeOfText } from '../reading/compiler';
import type { Reader, Setting } from '../reading/reader';
import { closest } from '../reading/spelling';
import { type sectionSchema, textsSchema } from '../schema/source';
import type { Section } from '../types';
import { noteEntryField, noteEntryText } from './entry-fields';

/** What every text of a section can read. */
const SECTION_PARAMETERS = ['sectionId', 'sectionName', 'sectionGroup', 'totalCount', 'createdCount', 'updatedCount'];

/** Checks the names in a section's texts and in its `visibleWhen`. */
export function checkSection(
  { push, visibleWhen }: Checked<typeof sectionSchema>,
  section: Section,
  { sources, customFields }: Declarations,
  reader: Reader,
): void {
  const source = sources.items.get(section.name);
  for (const key of ['titleSection', 'bodySection'] as const) checkSectionText(push[key], section.push[key], reader);
  for (const key of ['titleSingleItem', 'bodySingleItem'] as const) {
    if (source) noteEntryText(source, push[key], section.push[key], [...SECTION_PARAMETERS, 'actionType']);
  }
  for (const key of textsSchema.keyof().options.filter((key) => section.push[key].usesGeocoder)) {
    const message = `${key} uses addressToLatLng, which a notification cannot. Compute a field in the source instead.`;
    reader.warn(placeOfText(push[key], 'addressToLatLng'), message);
  }
  for (const place of visibleWhen?.kind === 'mapping' ? visibleWhen.entries.values() : []) {
    checkCustomField(reader.peek(visibleWhen, place.key), customFields, reader);
    if (source) noteEntryField(source, { name: place.key, shown: quoted(place.key), key: 'visibleWhen', place });
  }
}

/** A text about several entries has no entry's fields. */
function checkSectionText(setting: Setting, template: Template, reader: Reader): void {
  for (const name of template.needs) {
    if (SECTION_PARAMETERS.includes(name)) continue;
    const meant = closest(name, SECTION_PARAMETERS);
    const remedy = meant ? `Did you mean "${meant}"?` : 'Only the texts for a single item have its fields.';
    const shown = setting.node.text.includes(name) ? quoted(name) : 'a variable';
    reader.warn(placeOfText(setting, name), `Nothing defines ${shown}, which ${setting.key} reads. ${remedy}`);
  }
}

/** Without a list in `application.customFields`, any name may be one. */
function checkCustomField(setting: Setting | undefined, customFields: string[], reader: Reader): void {
  if (!setting?.value || customFields.length === 0 || customFields.includes(setting.value)) return;
  const meant = closest(
    setting.value,
    customFields.filter((name) => !reader.isInserted(name)),
  );
  const remedy = meant ? `Did you mean ${quoted(meant)}?` : 'Add it there.';
  reader.warn(
    setting,
    `visibleWhen names ${setting.shown}, which is not in application.customFields. A user without it sees no entry. ${remedy}`,
  );
}
