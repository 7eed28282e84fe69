import { dateHelpers } from './dates';
import { geocodingHelpers } from './geocoding';
import type { Helper } from './helper';
import { listHelpers } from './lists';
import { logicHelpers } from './logic';
import { mathsHelpers, numberHelpers } from './numbers';
import { stringFormatHelpers } from './string-format';
import { layoutHelpers, textHelpers } from './text';

export const HELPERS: ReadonlyMap<string, Helper> = new Map(
  Object.entries({
    ...textHelpers,
    ...layoutHelpers,
    ...listHelpers,
    ...logicHelpers,
    ...mathsHelpers,
    ...numberHelpers,
    ...stringFormatHelpers,
    ...dateHelpers,
    ...geocodingHelpers,
  }),
);
