/** Each managed helper undoes its work when the case ends, even if a failed ASSERT ends it. */
export * from './clocks.ts';
export * from './devices.ts';
export * from './devicetree.ts';
