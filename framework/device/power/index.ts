export * from './autosuspend.ts';
export * from './status.ts';
export * from './usage.ts';
