import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createTwoFilesPatch } from 'diff';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { kunit, scratch } from '../../../testing/front-door.ts';
import { readPatch } from './read-patch.ts';

const FILE = 'drivers/clk/clk-demo.c';
const numbered = (count) => Array.from({ length: count }, (_, at) => `int line${at} = ${at};\n`).join('');
const OLD = numbered(40);
const NEW = OLD.replace('line5 = 5', 'line5 = 50').replace('line30 = 30', 'line30 = é');
const NEWER = NEW.replace('= 50', '= 500');

const tree = (text = OLD) => scratch({ Makefile: '', 'drivers/Makefile': '', [FILE]: text });
const diffOf = (from, to, [a, b] = [`a/${FILE}`, `b/${FILE}`]) =>
  createTwoFilesPatch(a, b, from, to, undefined, undefined, { context: 3 }).replace(/^=+\n/, '');
const mail = (subject, body, headers = '') =>
  `From 0123456789abcdef0123456789abcdef01234567 Mon Sep 17 00:00:00 2001\nSubject: ${subject}\n${headers}\n${body}`;
const commit = (diff) =>
  `Why it matters.\n- a list\n---\n ${FILE} | 2 +-\n\ndiff --git a/${FILE} b/${FILE}\n${diff}-- \n2.39.5\n\n`;

async function apply(patch, { kind = 'patch', from = OLD } = {}) {
  const file = join(scratch({ 'fix.patch': patch }), 'fix.patch');
  const { changes, title } = await readPatch(tree(from), { kind, files: [file] });
  return { title, files: Object.fromEntries([...changes].map(([path, text]) => [path, text?.toString() ?? null])) };
}

describe('every way that a patch comes', () => {
  const quoted = (text) =>
    text.replace(/[=é]/g, (char) => encodeURIComponent(char).replaceAll('%', '=')).replace(/int /g, 'in=\nt ');
  const diff = diffOf(OLD, NEW);
  test.each(
    Object.entries({
      'a plain diff': diff,
      'with no prefix': diffOf(OLD, NEW, [FILE, FILE]),
      'of two folders': diffOf(OLD, NEW, [`/home/u/linux.orig/${FILE}`, `/home/u/linux/${FILE}`]),
      'against a backup': diffOf(OLD, NEW, [`${FILE}.orig`, FILE]),
      'whose lines have moved': diffOf(`\n\n\n${OLD}`, `\n\n\n${NEW}`),
      'with CRLF': diff.replaceAll('\n', '\r\n'),
      'in UTF-16': Buffer.from(`\ufeff${diff}`, 'utf16le'),
      'with no last newline': diff.trimEnd(),
      'with a line of spaces at its end': `${diff}  \n`,
      'in colour': diff.replace(/^[-+@].*/gm, '\x1b[32m$&\x1b[m'),
      'from a web page': diff.replace(/^ /gm, '\u00a0'),
      'in two parts, each with a signature': commit(diffOf(OLD, NEWER)) + commit(diffOf(NEWER, NEW)),
      'a mail': mail('[PATCH] clk: demo', commit(diff)),
      'in base64': mail('x', Buffer.from(commit(diff)).toString('base64'), 'Content-Transfer-Encoding: base64\n'),
      'quoted-printable': mail('x', quoted(commit(diff)), 'Content-Transfer-Encoding: quoted-printable\n'),
      attached: mail(
        'x',
        `--B\nContent-Type: text/plain\n\nSee this.\n--B\nContent-Type: text/x-patch\n\n${diff}\n--B--\n`,
        'Content-Type: multipart/mixed; boundary="B"\n',
      ),
    }),
  )('%s', async (_, patch) => {
    expect((await apply(patch)).files).toEqual({ [FILE]: NEW });
  });
});

test('a patch whose white space has changed keeps the lines of the tree around it', async () => {
  const from = OLD.replaceAll('int ', 'int\t');
  const padded = mail('x', commit(diffOf(OLD, OLD.replace('int line5 = 5;\n', '')))).replaceAll('\n', '  \n');
  expect((await apply(padded, { from })).files).toEqual({ [FILE]: from.replace('int\tline5 = 5;\n', '') });
});

test('blank context that was trimmed off the end is put back', async () => {
  const [from, to] = ['a\nb\n\n', 'a\nc\n\n'];
  expect((await apply(diffOf(from, to).trimEnd(), { from })).files).toEqual({ [FILE]: to });
});

test('a subject that is not ASCII is decoded', async () => {
  const subject = '[PATCH] =?UTF-8?q?clk:=20wait=205=20?=\n =?UTF-8?q?=C2=B5s?=';
  expect((await apply(mail(subject, commit(diffOf(OLD, NEW))))).title).toBe('clk: wait 5 µs');
});

test("a new folder's Makefile is not the tree's own", async () => {
  const path = 'drivers/clk/acme/Makefile';
  expect((await apply(diffOf('', 'x\n', ['/dev/null', `b/${path}`]))).files).toEqual({ [path]: 'x\n' });
});

test('a series is applied in the order of its numbers, without the cover letter or the replies', async () => {
  const mbox = [
    mail('[PATCH 0/2] clk: two fixes', 'Hello.\n\n'),
    mail('[PATCH v2 2/2] clk: second', commit(diffOf(NEW, NEWER))),
    mail('Re: [PATCH 1/2] clk: first', `Or this?\n${diffOf(OLD, '')}\n`),
    mail('[PATCH v2 1/2] clk:\n first', commit(diffOf(OLD, NEW))),
  ].join('');
  expect(await apply(mbox)).toEqual({ title: 'clk: first', files: { [FILE]: NEWER } });
  expect((await apply(mbox, { kind: 'revert', from: NEWER })).files).toEqual({ [FILE]: OLD });
});

test('files are added, removed and renamed', async () => {
  const added =
    'diff --git a/drivers/clk/new.c b/drivers/clk/new.c\nnew file mode 100644\n--- /dev/null\n+++ b/drivers/clk/new.c\n@@ -0,0 +1 @@\n+int x;\n';
  const renamed = `diff --git a/${FILE} b/drivers/clk/moved.c\nsimilarity index 100%\nrename from ${FILE}\nrename to drivers/clk/moved.c\n`;
  expect((await apply(added + renamed)).files).toEqual({
    'drivers/clk/new.c': 'int x;\n',
    'drivers/clk/moved.c': OLD,
    [FILE]: null,
  });
  expect((await apply(diffOf(OLD, '', [`a/${FILE}`, '/dev/null']))).files).toEqual({ [FILE]: null });
});

test('any edit applies, and reverts', async () => {
  const line = fc.constantFrom('a', 'b', '', '-- ', '--- x', '+++ y', '@@ z', '\t}', 'From here');
  const text = fc.array(line, { minLength: 1, maxLength: 20 }).map((lines) => `top\n${lines.join('\n')}\n`);
  const holds = async (from, to) => {
    fc.pre(from !== to);
    const patch = mail('[PATCH] x', commit(diffOf(from, to)));
    expect((await apply(patch, { from })).files).toEqual({ [FILE]: to });
    expect((await apply(patch, { from: to, kind: 'revert' })).files).toEqual({ [FILE]: from });
  };
  await fc.assert(fc.asyncProperty(text, text, holds), { seed: 1, numRuns: 150 });
});

test.each([
  [diffOf(OLD, NEW), OLD.replace('line29', 'other'), `hunk 2 for ${FILE}, at line 28, does not apply`],
  [diffOf(OLD, NEW), NEW, 'the tree already has this change, so try --revert'],
  [diffOf(OLD, NEW, ['a/drivers/clk/gone.c', 'b/drivers/clk/gone.c']), OLD, 'drivers/clk/gone.c, which the tree lacks'],
  [diffOf('', 'x\n', ['/dev/null', 'b/../../x.c']), OLD, 'outside the tree'],
  [diffOf(OLD, NEW).replace('line4 = 4', 'line4\n= 4'), OLD, 'it is damaged'],
  [diffOf(OLD, NEW).replace(/\n@@ -28/, '\n\n\t@@ -28'), OLD, "this hunk's line is misplaced"],
  [diffOf(OLD, NEW).split('@@')[0], OLD, `it has no hunk for b/${FILE}`],
  ['Just words.\n', OLD, 'it holds no unified diff'],
])('a patch that cannot be used is refused with the cause: %#', async (patch, from, cause) => {
  await expect(apply(patch, { from })).rejects.toThrow(new RegExp(`fix.patch: .*${cause}`));
});

test('a revision is read without a write to the repository', async () => {
  const cwd = tree();
  const git = (...args) =>
    execFileSync('git', ['-c', 'user.name=t', '-c', 'user.email=t@example.org', ...args], { cwd });
  writeFileSync(join(cwd, 'drivers/clk/gone.c'), 'old\n');
  for (const args of [
    ['init', '-q'],
    ['add', '.'],
    ['commit', '-qm', 'one'],
  ])
    git(...args);
  writeFileSync(join(cwd, FILE), NEW);
  writeFileSync(join(cwd, 'drivers/clk/new.c'), 'new\n');
  writeFileSync(join(cwd, 'Makefile'), '');
  rmSync(join(cwd, 'drivers/clk/gone.c'));
  git('add', 'drivers/clk/new.c');
  const repository = () => [readdirSync(join(cwd, '.git')), readFileSync(join(cwd, '.git/index'))];
  const before = repository();
  const { changes } = await readPatch(cwd, { kind: 'against', revision: 'HEAD' });
  expect(Object.fromEntries(changes)).toEqual({
    [FILE]: Buffer.from(OLD),
    'drivers/clk/gone.c': Buffer.from('old\n'),
    'drivers/clk/new.c': null,
  });
  expect(repository()).toEqual(before);
  await expect(readPatch(cwd, { kind: 'against', revision: '--output=x' })).rejects.toThrow(
    'there is no such revision',
  );
});

test.each([
  [['run', '--patch=x'], '--patch needs --kernel'],
  [['tree', 'b.dts', '--registers=x'], '--registers needs --kernel'],
  [['diff', '--kernel=.'], 'one of --patch, --revert and --against'],
  [['diff', 'a', 'b', '-o', 'x.clk'], '--board and --output need --kernel'],
  [['diff', 'a'], 'diff needs two dumps'],
  [['run', '--kernel=.', '--patch', '-', '--registers=-'], 'standard input can be read only once'],
])('kunit %j is refused', (args, cause) => {
  expect(kunit(args)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(cause) });
});
