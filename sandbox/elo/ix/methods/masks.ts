import { aclFrom } from '../../archive/access';
import { requireEntry } from '../../archive/catalog';
import { acceptValue } from '../../archive/line-values';
import { defaultsOf, FIRST_RESERVED_ID } from '../../archive/lines';
import type { Line, Mask, Sord } from '../../archive/records';
import { sameText } from '../../archive/values';
import { IxError } from '../../errors';
import { checkMaskChange } from '../checkin';
import { ASPECT, SORD, selects } from '../constants';
import { resolveSord } from '../ids';
import { objKeysView, readValue } from '../obj-keys';
import type { SordInput } from '../params';
import { editInfoSelector, list, type Method, maybe, method, required, selector, sordInput, text } from '../params';
import type { MethodContext } from '../state';
import { aspectView, maskView } from '../views/mask';
import { editInfoView } from '../views/sord';

export const maskMethods: Record<string, Method> = {
  checkoutDocMask: method({ maskId: text, docMaskZ: selector }, (context, { maskId, docMaskZ }) =>
    maskView(context, context.archive.masks.get(maskId), required(docMaskZ, 'docMaskZ')),
  ),

  checkoutAspect: method({ aspectId: text, aspectZ: selector }, (context, { aspectId, aspectZ }) =>
    checkOutAspect(context, aspectId, aspectZ),
  ),

  checkoutAspects: method({ aspectIds: list(text), aspectZ: selector }, (context, { aspectIds, aspectZ }) =>
    aspectIds.map((id) => checkOutAspect(context, id, aspectZ)),
  ),

  changeSordMask: method({ sord: maybe(sordInput), maskId: text, editInfoZ: editInfoSelector }, (context, params) => {
    const { archive, user } = context;
    const input = required(params.sord, 'sord');
    const editInfoZ = required(params.editInfoZ, 'editInfoZ');
    const isNew = input.id === -1;
    const base = isNew ? archive.blankSord(input.parentId, user.name) : resolveSord(context, input.id);
    const [from, to] = [archive.masks.of({ maskId: input.mask }), archive.masks.get(params.maskId)];
    checkMaskChange(isNew ? from : archive.masks.of(base), to);
    const changed: Sord = {
      ...base,
      guid: input.guid || base.guid,
      type: input.type || base.type,
      name: input.name,
      desc: input.desc,
      documentDate: input.XDateIso,
      maskId: to.id,
      attributes: to.lines.map((line) => [line.slot, convertedValues(context, input, from, to, line)]),
      acl: isNew && to.objectAccess.length > 0 ? aclFrom(archive.accounts, to.objectAccess) : base.acl,
    };
    const view = editInfoView(context, changed, editInfoZ);
    if (!selects(editInfoZ.sordZ, SORD.mbObjKeys)) return view;
    // Entries from id 50 up stay as they were sent, although the new mask may use their ids for other lines.
    const untouched = input.objKeys.filter(({ id }) => id >= FIRST_RESERVED_ID);
    const converted = objKeysView(context, changed).filter(({ id }) => !untouched.some((key) => key.id === id));
    return { ...view, sord: { ...view.sord, objKeys: [...converted, ...untouched] } };
  }),
};

function checkOutAspect(context: MethodContext, id: string, aspectZ: bigint | undefined): object {
  const aspect = requireEntry(context.archive.masks.aspects(), id, 'The aspect');
  return aspectView(context, aspect, selects(required(aspectZ, 'aspectZ'), ASPECT.mbAspectLines));
}

/** The values that a line of the new mask takes over. One that does not fit its type is dropped without a word. */
function convertedValues(context: MethodContext, input: SordInput, from: Mask, to: Mask, line: Line): string[] {
  const { archive, ix } = context;
  const source = from.lines.find(({ id, slot }) =>
    ix.oddities.maskChangeMatchesKeys ? sameText(slot, line.slot) : id === line.id,
  );
  if (!source || Math.max(source.id, line.id) >= FIRST_RESERVED_ID) return defaultsOf(line);
  const sent = input.objKeys.find(({ id }) => id === source.id)?.data.filter(Boolean) ?? [];
  const values = sent.flatMap((value) => {
    try {
      return [acceptValue(line, readValue(context, source, value), archive.limits.lnData, true)];
    } catch (error) {
      if (error instanceof IxError) return [];
      throw error;
    }
  });
  if (values.length === 0) return defaultsOf(line);
  return to.table && !line.valueArray ? values.slice(0, 1) : values;
}
