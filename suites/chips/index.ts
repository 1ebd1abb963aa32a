export * from './adm.ts';
export * from './raspberrypi.ts';
export * from './sdm845-probe.ts';
export * from './sdm845-serial.ts';
