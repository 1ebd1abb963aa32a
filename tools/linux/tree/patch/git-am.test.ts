import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { tell } from '../../../io/streams.ts';
import { CLEAN_ENV, ROOT, scratch } from '../../../testing/front-door.ts';
import { readPatch } from './read-patch.ts';

vi.mock('../../../io/streams.ts');

const env = { ...CLEAN_ENV, GIT_CONFIG_GLOBAL: '/dev/null', GIT_CONFIG_NOSYSTEM: '1' };
const IDENTITY = ['-c', 'user.name=t', '-c', 'user.email=t@example.org'];

/** The files of `drivers`, a character for each byte. */
function filesOf(tree, changes = new Map()) {
  const names = readdirSync(join(tree, 'drivers')).map((name) => `drivers/${name}`);
  const files = new Map([...names.map((name) => [name, readFileSync(join(tree, name))]), ...changes]);
  return Object.fromEntries([...files].flatMap(([name, bytes]) => (bytes ? [[name, bytes.toString('latin1')]] : [])));
}

/** Each state is a commit. Our reading of their mails must give what `git am` gives, after every patch. */
async function agreesWithGit(states, flags) {
  const [cwd, mails, base] = [scratch(), scratch(), scratch()];
  const git = (...args) => execFileSync('git', [...IDENTITY, ...args], { cwd, env, stdio: 'pipe' });
  git('init', '-q');
  for (const [at, state] of states.entries()) {
    const files = Object.entries({ Makefile: '', ...state }).map(([name, raw]) => [name, Buffer.from(raw, 'latin1')]);
    rmSync(join(cwd, 'drivers'), { recursive: true, force: true });
    cpSync(scratch(Object.fromEntries(files)), join(cwd, 'drivers'), { recursive: true });
    if (at === 0) cpSync(join(cwd, 'drivers'), join(base, 'drivers'), { recursive: true });
    git('add', '-A');
    git(
      'commit',
      '-qm',
      `clk: wait ${at} µs, in a subject so long that git has to fold it in two\n\nFrom ${at} on, café.`,
    );
  }
  const first = `HEAD~${states.length - 1}`;
  git('format-patch', ...flags, '-o', mails, first);
  const names = readdirSync(mails).sort();
  const mbox = join(scratch(), 'all.mbox');
  writeFileSync(mbox, Buffer.concat(names.toReversed().map((name) => readFileSync(join(mails, name)))));
  git('reset', '-q', '--hard', first);
  const expected = names
    .filter((name) => !name.includes('cover-letter'))
    .map((name) => {
      git('am', '--keep-cr', join(mails, name));
      const [subject, message] = git('log', '-1', '--format=%s%x00%b').toString().trim().split('\0');
      return { subject, message, files: filesOf(cwd) };
    });
  for (const path of [mails, mbox]) {
    const { series } = await readPatch(base, { kind: 'patch', files: [path] });
    expect(
      series.map(({ subject, message, changes }) => ({ subject, message, files: filesOf(base, changes) })),
    ).toEqual(expected);
  }
  expect(filesOf(cwd, (await readPatch(cwd, { kind: 'revert', files: [mails] })).changes)).toEqual(filesOf(base));
  expect(tell).not.toHaveBeenCalled();
}

const LONG = Array.from({ length: 20 }, (_, at) => `int line${at};\n`).join('');
const BYTES = { 'latin.c': 'caf\xe9\na\n', 'dos.c': 'a\r\nb\r\n', 'cut.c': 'a\nb', 'space.c': '\xc2\xa0a\nb\n' };
const EDITED = {
  'latin.c': 'caf\xe9\n\xe0\n',
  'dos.c': 'a\r\nc\r\n',
  'cut.c': 'a\nc',
  'space.c': '\xc2\xa0a\n\xc2\xa0\n',
};
const SERIES = [
  { ...BYTES, 'long.c': LONG, 'gone.c': 'x\n' },
  { ...EDITED, 'long.c': `${LONG}more\n`, 'z-copy.c': `${LONG}other\n`, 'é b.c': 'new\r\n', 'empty.c': '' },
  { ...BYTES, 'cut.c': 'a\nc\n', 'dos.c': 'a\nc\n', 'moved.c': `top\n${LONG}more\n` },
];

test.each([
  [SERIES, '-C'],
  [SERIES, '-v2 --cover-letter --interdiff=HEAD~1 --thread'],
  [SERIES, '-v3 --rfc --cover-letter --range-diff=HEAD~1 --thread=deep --base=HEAD~2'],
  [SERIES, '--attach'],
  [SERIES, '--inline --no-signature --from=list<list@example.org>'],
  [SERIES.slice(0, 2), '-v2 --interdiff=HEAD~1'],
  [SERIES.slice(0, 2), '-v2 --range-diff=HEAD~1..HEAD'],
])('series %# gives what git am gives', (states, flags) => agreesWithGit(states, flags.split(' ')));

test('so does any series', async () => {
  const odd = ['- ', '- >8 --', '-- x', '++ y', '@@ z', 'From here', 'Interdiff:', '\xe9', '\xc2\xa0', 'x\r', '=41'];
  const lines = fc.array(fc.constantFrom('a', 'b', '', '\t}', ...odd), { maxLength: 14 });
  const text = fc.tuple(lines, fc.constantFrom('\n', '\n', '')).map(([all, end]) => all.join('\n') + end);
  const state = fc.dictionary(fc.constantFrom('a.c', 'b.c'), text, { minKeys: 1 });
  const states = fc
    .array(state, { minLength: 2, maxLength: 4 })
    .map((all) => all.map((one, at) => ({ ...one, n: `${at}\n` })));
  const flags = fc.subarray(['-v2', '--cover-letter', '--thread', '--attach', '-C', '--no-signature']);
  await fc.assert(fc.asyncProperty(states, flags, agreesWithGit), { seed: 1, numRuns: 15 });
});

test('standard input can be read twice, and git is not needed', () => {
  const tree = scratch({ 'drivers/a.c': 'old\n' });
  const script = `const { readPatch } = await import('./tools/linux/tree/patch/read-patch.ts');
    for (const _ of [1, 2]) console.log((await readPatch(process.argv[1], { kind: 'patch', files: ['-'] })).title);`;
  const input = 'Subject: [PATCH] piped\n\n--- a/drivers/a.c\n+++ b/drivers/a.c\n@@ -1 +1 @@\n-old\n+new\n';
  const args = ['--import=tsx', '--input-type=module', '-e', script, tree];
  expect(execFileSync(process.execPath, args, { cwd: ROOT, input, env: { PATH: '' } }).toString()).toBe(
    'piped\npiped\n',
  );
});
