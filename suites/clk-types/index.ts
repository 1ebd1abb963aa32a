/** The basic clock types, as far as the kernel's own suites leave them untested. */
export * from './composite.ts';
export * from './composite-parts.ts';
export * from './divider.ts';
export * from './divider-helpers.ts';
export * from './divider-rounding.ts';
export * from './fixed-factor.ts';
export * from './forms.ts';
export * from './fractional-rates.ts';
export * from './multiplier.ts';
export * from './mux.ts';
