import type { FailureConverter } from '@temporalio/common';
import { WellFormedFailureConverter } from './failure-converter';

/** Puts a failure's message and stack trace into a payload, where encryption reaches them. */
export const failureConverter: FailureConverter = new WellFormedFailureConverter({ encodeCommonAttributes: true });
