/** The suites of the kernel's clk_test module, under its names and in its order. */
import { leafMux } from './forwarded-request.ts';
import { muxNoReparent, muxNotifier, twoInputMux } from './mux.ts';
import { lateParent, lateRoot } from './orphan-adoption.ts';
import { orphanMux } from './orphan-mux.ts';
import { parentDataOfDevice, parentDataOfNode } from './parent-data.ts';
import { ranges } from './range.ts';
import { maximize, minimize } from './range-policy.ts';
import { rates, uncached } from './rate.ts';
import { singleInputMux } from './single-input-mux.ts';

export default [
  leafMux,
  rates,
  twoInputMux,
  muxNoReparent,
  muxNotifier,
  orphanMux,
  lateParent,
  lateRoot,
  ranges,
  maximize,
  minimize,
  parentDataOfNode,
  parentDataOfDevice,
  singleInputMux,
  uncached,
];
