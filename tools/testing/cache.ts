import { homedir } from 'node:os';
import { join } from 'node:path';

/** Where the project's own checks keep what is slow to make again. */
export const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'kunit-ts');
