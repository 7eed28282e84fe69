import { aclFrom, FULL_ACCESS, fieldAccess, OPEN_ACL } from '../../archive/access';
import { findByName } from '../../archive/catalog';
import { ASPECT_TYPES, CARDINALITIES, LINE_TYPES } from '../../archive/field-types';
import type { Aspect, AspectLine, Line, Mask } from '../../archive/records';
import { labelOf } from '../../archive/values';
import { DOC_MASK, selects } from '../constants';
import type { MethodContext } from '../state';

export function maskView(context: MethodContext, mask: Mask, selector: bigint): object {
  const { id, guid, name, extendsId, encryptionSet, pathId } = mask;
  const has = (bits: bigint): boolean => selects(selector, bits);
  return {
    id,
    guid,
    name,
    displayName: mask.displayName ?? labelOf(name),
    dataOrganisation: dataOrganisation(mask),
    flowId: -1,
    DPath: pathId,
    index: mask.filingRule ?? '',
    details: { ...maskUses(mask), encryptionSet, createIndexPath: mask.filingRule !== undefined },
    ...(has(DOC_MASK.mbLines) && { lines: mask.lines.map((line) => lineView(context, mask, line)) }),
    ...(has(DOC_MASK.mbAspectAssocs) && { aspectAssocs: associationsView(context, mask) }),
    ...(has(DOC_MASK.mbInheritFromMasks) &&
      extendsId !== undefined && { inheritFromMasks: [{ parentMaskId: extendsId }] }),
  };
}

export function maskNameView(mask: Mask): object {
  const { id, guid, name, displayName = labelOf(name) } = mask;
  return {
    id,
    guid,
    name,
    displayName,
    dataOrganisation: dataOrganisation(mask),
    ...maskUses(mask),
    access: FULL_ACCESS,
  };
}

export function aspectView(context: MethodContext, { id, guid, name, lines }: Aspect, withLines: boolean): object {
  const entry = (line: AspectLine): [string, object] => [
    line.key,
    {
      ...fieldView(context, line),
      aspectId: id,
      displayName: labelOf(line.key),
      type: ASPECT_TYPES[line.type].line,
      maxTextLength: line.max,
      keywordListId: line.keywordList,
      dynamicKeywordReference: line.serverScriptName,
      subType: '',
    },
  ];
  return {
    id,
    guid,
    name,
    displayName: labelOf(name),
    ...(withLines && { lines: Object.fromEntries(lines.map(entry)) }),
  };
}

const dataOrganisation = ({ generation, table }: Mask): number => (generation === 2 ? 2 : table ? 1 : 0);

const maskUses = ({ kinds }: Mask): object => ({
  folderMask: kinds.includes('folder'),
  documentMask: kinds.includes('document'),
  searchMask: true,
});

function lineView(context: MethodContext, mask: Mask, line: Line): object {
  const { id, max, min, required, validateExpression, onlyBuzzwords, readOnly, hidden, serverScriptName } = line;
  return {
    ...fieldView(context, line),
    ...{ id, max, min, required, validateExpression, onlyBuzzwords, readOnly, hidden, serverScriptName },
    maskId: mask.id,
    name: labelOf(line.key),
    type: LINE_TYPES[line.type],
    valueArray: line.valueArray ?? false,
    inherit: line.inherit,
    inheritFromParent: line.inheritFromParent,
  };
}

/** A relation for which the seed names no masks allows all. */
function fieldView({ archive, user }: MethodContext, line: Line | AspectLine): object {
  const isAllowed = (mask: Mask): boolean =>
    line.allowedMasks.length === 0 || line.allowedMasks.some((name) => findByName([mask], name));
  const allowed = line.type === 'relation' ? archive.masks.all().filter(isAllowed) : [];
  return {
    key: line.key,
    defaultValue: line.default,
    access: fieldAccess(user, line),
    allowedMaskIdsForKeywordingRelation: allowed.map(({ id }) => id),
  };
}

function associationsView({ archive, ix }: MethodContext, mask: Mask): object {
  const entries = archive.masks.associationsOf(mask).map(({ name, displayName, aspectId, cardinality, access }) => [
    name,
    {
      name,
      aspectId,
      displayName: displayName ?? labelOf(name),
      cardinality: ix.oddities.cardinalityAsNumber ? CARDINALITIES.indexOf(cardinality) : cardinality,
      aclItems: access.length > 0 ? aclFrom(archive.accounts, access) : OPEN_ACL,
      regionInherit: false,
    },
  ]);
  return Object.fromEntries(entries);
}
