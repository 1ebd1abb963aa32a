import type { EngineInfo } from '../kunit/events.ts';

/** The model, with the release of Linux whose answers it gives. */
export const MODEL: EngineInfo = { kind: 'model', release: '6.12.121' };
