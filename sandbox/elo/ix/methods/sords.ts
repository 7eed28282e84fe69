import { checkLock, checkRight } from '../../archive/access';
import { DOCUMENT_TYPE, type Kind, kindOf, type Sord } from '../../archive/records';
import { invalid, notFound } from '../../errors';
import { guidExists, prepareCheckin, prepareInsert, readKeys, unlocked, withMask } from '../checkin';
import { DOC_MASK, EDIT_INFO, LOCK, SORD, selects } from '../constants';
import { resolveParent, resolveSord } from '../ids';
import { editInfoSelector, list, type Method, maybe, method, required, selector, sordInput, text } from '../params';
import type { MethodContext } from '../state';
import { documentView, editInfoView, maskView } from '../views';

const template = (kind: Kind): Method =>
  method({ parentId: text, maskId: text, editInfoZ: editInfoSelector }, (context, params) => {
    const { archive, user } = context;
    const mask = params.maskId === '' ? archive.catalog.defaultMask(kind) : archive.catalog.mask(params.maskId);
    const blank = archive.blankSord(resolveParent(context, params.parentId), user.name);
    const sord: Sord = {
      ...blank,
      type: kind === 'document' ? DOCUMENT_TYPE : blank.type,
      maskId: mask.id,
      attributes: mask.lines.filter((line) => line.default !== '').map((line) => [line.key, [line.default]]),
    };
    return editInfoView(context, sord, required(params.editInfoZ, 'editInfoZ'));
  });

function checkOut(context: MethodContext, objId: string, lockZ: bigint | undefined): Sord {
  const { archive, user } = context;
  const sord = resolveSord(context, required(objId, 'objId'));
  if (!lockZ || (selects(lockZ, LOCK.IF_FREE) && sord.lockedBy)) return sord;
  checkRight(user, 'write', sord);
  if (!(selects(lockZ, LOCK.FORCE) && user.administrator)) checkLock(user, sord);
  return archive.save({ ...sord, lockedBy: user.name });
}

const checkoutParams = { objId: text, editInfoZ: editInfoSelector, lockZ: selector };

export const sordMethods: Record<string, Method> = {
  checkoutDocMask: method({ maskId: text, docMaskZ: selector }, ({ archive }, { maskId, docMaskZ }) =>
    maskView(archive.catalog.mask(maskId), selects(required(docMaskZ, 'docMaskZ'), DOC_MASK.mbLines)),
  ),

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
    return { ...view, document: documentView(context, sord, versions, editInfoZ?.sordZ) };
  }),

  checkinSord: method({ sord: maybe(sordInput), sordZ: selector, unlockZ: selector }, (context, params) => {
    const sord = prepareCheckin(context, required(params.sord, 'sord'), required(params.sordZ, 'sordZ'), false);
    return context.archive.save(unlocked(sord, params.unlockZ)).id;
  }),

  checkinSordPath: method({ parentId: text, sords: list(sordInput), sordZ: selector }, (context, params) => {
    const { archive } = context;
    const members = required(params.sordZ, 'sordZ') | SORD.mbName;
    if (params.sords.length === 0) throw invalid('The parameter sords is empty.');
    let parentId = resolveParent(context, params.parentId);
    return params.sords.map((input) => {
      const found = archive.childrenNamed(parentId, input.name).find((s) => !s.deleted && kindOf(s) === 'folder');
      if (!found && archive.withGuid(input.guid)) throw guidExists(input.guid);
      if (!found && kindOf(input) === 'document') throw invalid(`The path element "${input.name}" is a document.`);
      parentId = (found ?? archive.save(prepareInsert(context, { ...input, parentId }, members, false))).id;
      return parentId;
    });
  }),

  changeSordMask: method({ sord: maybe(sordInput), maskId: text, editInfoZ: editInfoSelector }, (context, params) => {
    const { archive, user } = context;
    const input = required(params.sord, 'sord');
    const base = input.id === -1 ? archive.blankSord(input.parentId, user.name) : resolveSord(context, input.id);
    const keys = readKeys(context, archive.catalog.maskOf({ maskId: input.mask }), input);
    const sent: Sord = {
      ...base,
      guid: input.guid || base.guid,
      type: input.type || base.type,
      name: input.name,
      desc: input.desc,
      documentDate: input.XDateIso,
      maskId: input.mask,
      attributes: keys.map(([line, data]) => [line.key, data]),
    };
    const changed = withMask(sent, archive.catalog.mask(params.maskId));
    return editInfoView(context, changed, required(params.editInfoZ, 'editInfoZ'));
  }),
};
