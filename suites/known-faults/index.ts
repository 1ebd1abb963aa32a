/** Faults of Linux 6.12, each stating the wanted behaviour. docs/fidelity.md lists them. */
export * from './counts.ts';
export * from './crashes.ts';
export * from './ranges.ts';
export * from './rounding.ts';
export * from './setting.ts';
