// npm run dev -- ARGS
// Runs the command from source. The tests' thread and the API that suites import still come from dist/.
import { existsSync } from 'node:fs';
import { main } from '../tools/cli/main.ts';

if (!existsSync(new URL('../dist/sources.json', import.meta.url))) await import('./build.ts');
// npm starts scripts at the package's root, and the user's paths count from where they typed the command.
process.chdir(process.env.INIT_CWD ?? '.');
const words = process.argv.slice(2);
if ((await main(words)) === 'rebuilt') await main(words);
