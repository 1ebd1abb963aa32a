export { type ConfigRequest, type Configuration, configure } from './configure.ts';
export { type ConfigValues, readDotConfig } from './dot-config.ts';
export { isEnabled } from './option.ts';
export { BUILT_IN_NAMES } from './sources.ts';
