/** The entry of the thread that runs the tests. */
import { loadBundle } from './load-bundle.ts';

const { serve } = loadBundle<typeof import('../worker-main.ts')>('worker');
void serve({ importModule: (url) => import(url) });
