import { saveWithInheritance } from '../../archive/inheritance';
import { DOCUMENT_TYPE, type Kind, kindOf, type Sord } from '../../archive/records';
import { invalid, notFound } from '../../errors';
import { givenGuid, guidExists, prepareCheckin, prepareInsert } from '../checkin';
import { EDIT_INFO, SORD, selects } from '../constants';
import { findFolder, withMaskDefaults } from '../creation';
import { resolveParent, resolveSord } from '../ids';
import { withLock } from '../locks';
import { editInfoSelector, list, type Method, maybe, method, required, selector, sordInput, text } from '../params';
import type { MethodContext } from '../state';
import { documentView, editInfoView } from '../views/sord';

const template = (kind: Kind): Method =>
  method({ parentId: text, maskId: text, editInfoZ: editInfoSelector }, (context, params) => {
    const { archive, user } = context;
    const mask = params.maskId === '' ? archive.masks.defaultFor(kind) : archive.masks.get(params.maskId);
    const blank = archive.blankSord(resolveParent(context, params.parentId), user.name);
    const sord = withMaskDefaults(context, kind === 'document' ? { ...blank, type: DOCUMENT_TYPE } : blank, mask);
    return editInfoView(context, sord, required(params.editInfoZ, 'editInfoZ'));
  });

function checkOut(context: MethodContext, objId: string, lockZ: bigint | undefined): Sord {
  const sord = resolveSord(context, required(objId, 'objId'));
  return lockZ ? context.archive.save(withLock(context, sord, lockZ)) : sord;
}

const checkoutParams = { objId: text, editInfoZ: editInfoSelector, lockZ: selector };

export const sordMethods: Record<string, Method> = {
  createSord: template('folder'),
  createDoc: template('document'),

  checkoutSord: method(checkoutParams, (context, { objId, editInfoZ, lockZ }) => {
    const view = editInfoView(context, checkOut(context, objId, lockZ), required(editInfoZ, 'editInfoZ'));
    return context.ix.oddities.checkoutWithoutSord ? { ...view, sord: undefined } : view;
  }),

  checkoutDoc: method({ ...checkoutParams, docId: text }, (context, { objId, docId, editInfoZ, lockZ }) => {
    const sord = checkOut(context, objId, lockZ);
    const view = editInfoView(context, sord, required(editInfoZ, 'editInfoZ'));
    if (docId === '' || docId === '0' || !selects(editInfoZ?.bset, EDIT_INFO.mbDocumentMembers)) return view;
    const versions = sord.versions.filter(({ id }) => docId === '-1' || docId === String(id)).reverse();
    if (versions.length === 0) throw notFound(`Version ${docId} of object ${sord.id}`);
    const attachments = selects(editInfoZ?.bset, EDIT_INFO.mbAttachmentMembers) ? sord.attachments : [];
    return { ...view, document: documentView(context, sord, versions, editInfoZ?.sordZ, attachments) };
  }),

  checkinSord: method({ sord: maybe(sordInput), sordZ: selector, unlockZ: selector }, (context, params) => {
    const sordZ = required(params.sordZ, 'sordZ');
    const sord = prepareCheckin(context, { ...params, sord: required(params.sord, 'sord'), sordZ });
    return (sordZ === 0n ? context.archive.save(sord) : saveWithInheritance(context.archive, sord)).id;
  }),

  checkinSordPath: method({ parentId: text, sords: list(sordInput), sordZ: selector }, (context, params) => {
    const { archive } = context;
    const sordZ = required(params.sordZ, 'sordZ') | SORD.mbName;
    if (params.sords.length === 0) throw invalid('The parameter sords is empty.');
    let parentId = resolveParent(context, params.parentId);
    return params.sords.map((input) => {
      const found = context.ix.oddities.doublesPaths ? undefined : findFolder(context, parentId, input.name);
      const checkin = { sord: { ...input, parentId }, sordZ };
      if (!found && archive.tree.withGuid(givenGuid(context, checkin))) throw guidExists(input.guid);
      if (!found && kindOf(input) === 'document') throw invalid(`The path element "${input.name}" is a document.`);
      parentId = (found ?? saveWithInheritance(archive, prepareInsert(context, checkin))).id;
      return parentId;
    });
  }),
};
