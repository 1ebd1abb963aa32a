/** How a real kernel answers each call that has a seam. Loading this declares all of the C table. */
import type { Answer } from '../types/functions.ts';
import { BASIC_TYPE_CALLS } from './basic-types.ts';
import { BOARD_CALLS } from './board.ts';
import { BULK_CALLS } from './bulk.ts';
import { CONSUMER_CALLS } from './consumers.ts';
import { DEVICE_CALLS } from './devices.ts';
import { DEVICETREE_CALLS } from './devicetree.ts';
import { INSPECTION_CALLS } from './inspection.ts';
import { LOOKUP_CALLS } from './lookups.ts';
import { POWER_CALLS } from './power.ts';
import { PROVIDER_CALLS } from './providers.ts';
import { SCENARIO_CALLS } from './scenarios.ts';
import { traceClocks } from './tracing.ts';

export const ANSWERS: ReadonlyMap<string, Answer> = new Map(
  Object.entries({
    ...CONSUMER_CALLS,
    ...BULK_CALLS,
    ...PROVIDER_CALLS,
    ...BASIC_TYPE_CALLS,
    ...LOOKUP_CALLS,
    ...DEVICETREE_CALLS,
    ...DEVICE_CALLS,
    ...POWER_CALLS,
    ...INSPECTION_CALLS,
    ...BOARD_CALLS,
    ...SCENARIO_CALLS,
    traceClocks,
  }),
);
