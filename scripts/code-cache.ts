// What V8 compiles a bundle to, saved at build time so that no run has to compile it.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { buildSync } from 'esbuild';

/** For the tests' bundle, nearly all of which runs. */
export function allCode(bundle: string): Buffer {
  setFlagsFromString('--no-lazy');
  const script = new Script(readFileSync(bundle, 'utf8'), { filename: basename(bundle) });
  // V8 accepts the code only under the flags that were set when it was saved.
  setFlagsFromString('--lazy');
  return script.createCachedData();
}

/** For the command's bundle, where loading code that will not run costs more than it saves. Empty if the run fails. */
export function usedCode(bundle: string): Buffer {
  const cwd = mkdtempSync(join(tmpdir(), 'kunit-build-'));
  // Not through tsx: the run must be like a user's, and its threads would inherit the loader.
  const warmUp = join(cwd, 'warm-up.mjs');
  buildSync({ entryPoints: [fileURLToPath(new URL('warm-up.ts', import.meta.url))], outfile: warmUp, format: 'esm' });
  const { output } = spawnSync(process.execPath, [warmUp, bundle, cwd], {
    cwd,
    env: { ...process.env, GITHUB_ACTIONS: '' },
    stdio: ['ignore', 'ignore', 'ignore', 'pipe'],
    maxBuffer: 1 << 26,
    timeout: 30_000,
    killSignal: 'SIGKILL',
  });
  rmSync(cwd, { recursive: true, force: true });
  return output?.[3] ?? Buffer.alloc(0);
}
