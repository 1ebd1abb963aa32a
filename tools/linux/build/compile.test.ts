import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { scratch } from '../../testing/front-door.ts';
import { filesInRule } from './compile.ts';
import { runTool } from './run-tool.ts';

test("a compiler's list of what it read keeps each path whole", () => {
  const path = fc.stringMatching(/^\/[a-c $#,é]{1,12}\.h$/);
  const holds = (paths) => {
    const escaped = paths.map((one) => one.replace(/[ #]/g, '\\$&').replaceAll('$', '$$$$'));
    expect(filesInRule(`unit.o: ${escaped.join(' \\\n ')}\n`)).toEqual(paths);
  };
  fc.assert(fc.property(fc.array(path), holds), { seed: 19, numRuns: 50 });
});

describe.skipIf(process.platform !== 'linux')('a compiler that fails', () => {
  const run = (script) =>
    runTool(
      ['sh', '-c', script],
      { objects: scratch(), env: { ...process.env, LC_ALL: 'C' } },
      new AbortController().signal,
    );

  test('over the code has its complaint returned', async () => {
    expect(await run('echo "a.c:1: error: no" >&2; exit 1')).toBe('a.c:1: error: no\n');
  });

  test('over the code is not mistaken for the machine by a line that it quotes', async () => {
    expect(await run(`echo 'a.c:1: error: no'; echo '    1 | pr_err("out of memory")'; exit 1`)).toContain('error: no');
  });

  test.each([
    ['on a full disk', 'echo code | cat > /dev/full', /could not do its work: .*No space left on device/],
    ['by being killed', 'kill -KILL $$', /could not do its work: it was killed/],
  ])('%s is an error', async (_, script, cause) => {
    await expect(run(script)).rejects.toThrow(cause);
  });
});
