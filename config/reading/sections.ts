import { checkSection } from '../checks/sections';
import { quoted } from '../problems';
import { sectionSchema, textsSchema } from '../schema/source';
import { text } from '../schema/values';
import type { Node } from '../syntax/nodes';
import type { Section } from '../types';
import { Catalog, type Declarations } from './catalog';
import { type Checked, check, isReadable } from './check';
import { Compiler } from './compiler';
import { skipPortraitSection } from './portrait-sections';
import type { Reader, Setting } from './reader';

/** Without a group, the separator after it would open the text. */
const LEADING_GROUP = /^\{\{\s*sectionGroup\s*\}\}\s*[-–—:|/>·]\s*/;

export function readSections(nodes: Node[], declared: Declarations, outer: Reader): Catalog<Section> {
  const sections = new Catalog<Section>('section', 'section.sections');
  for (const node of nodes) {
    const name = outer.peek(node, 'name');
    const reader = outer.forItem('Section', name);
    if (!skipPortraitSection(node, name, declared, reader)) {
      const written = check(sectionSchema, node, 'The section', reader);
      declared.sources.require(name, reader);
      sections.add(name, written && toSection(written, declared, reader), reader);
    }
  }
  return sections;
}

function toSection(
  written: Checked<typeof sectionSchema>,
  declared: Declarations,
  reader: Reader,
): Section | undefined {
  const compiler = new Compiler(reader, declared.geocoding, 'unchecked');
  const textOf = (setting: Setting): Setting =>
    written.group
      ? setting
      : { ...setting, value: setting.value.replace(LEADING_GROUP, '{{#if sectionGroup}}$&{{/if}}') };
  const push = textsSchema.keyof().options.map((key) => [key, compiler.template(textOf(written.push[key]))]);
  const visibleWhen = readVisibility(written.visibleWhen, reader);
  const roles = written.role.map((role) => role.value);
  if (!written.name || push.some(([, template]) => !template)) return undefined;
  const section: Section = {
    name: written.name.value,
    caption: (written.caption ?? written.name).value,
    group: written.group?.value ?? '',
    // In Portrait, USER means every user.
    roles: roles.some((role) => role.toUpperCase() === 'USER') ? [] : roles,
    visibleWhen,
    push: Object.fromEntries(push),
  };
  checkSection(written, section, declared, reader);
  return section;
}

function readVisibility(node: Node | undefined, reader: Reader): Section['visibleWhen'] {
  if (!node || !isReadable(node, reader)) return undefined;
  if (node.kind !== 'mapping') {
    reader.error(node, 'visibleWhen must hold pairs such as "DEPARTMENT: department", without dashes.');
    return [];
  }
  return [...node.entries.values()].map((entry) => {
    const customField = check(text, entry.node, 'visibleWhen', reader)?.value;
    if (customField === '') {
      reader.error(entry, `visibleWhen has nothing for ${quoted(entry.key)}. Name a user's custom field.`);
    }
    return { entryField: entry.key, customField: customField ?? '' };
  });
}
