import { InputError } from '../../../framework/input/input-error.ts';
import { tell } from '../../io/streams.ts';
import type { ConfigChoice } from '../request.ts';
import { type Configuration, configure } from './index.ts';
import { storeConfig } from './stored-config.ts';

export function configureFrom(choice: ConfigChoice, buildDir: string): Configuration {
  const configuration = configure({ ...choice, buildDir });
  for (const warning of configuration.warnings) tell(warning);
  return configuration;
}

/** A run does not need its .config, so it goes on without, as in a read-only checkout. */
export function configureForRun(choice: ConfigChoice, buildDir: string): Configuration {
  const configuration = configureFrom(choice, buildDir);
  try {
    storeConfig(buildDir, configuration);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    tell(error.message);
  }
  return configuration;
}
