/** The divider's suites, from kernels later than 6.12. A case that fails on 6.12 is a known fault here. */
import { aboveParent } from './above-parent.ts';
import { bestdiv } from './bestdiv.ts';
import { largeDiv } from './large-div.ts';
import { largeRate } from './large-rate.ts';

export default [bestdiv, largeRate, aboveParent, largeDiv];
