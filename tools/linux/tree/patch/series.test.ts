import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { tell } from '../../../io/streams.ts';
import { scratch } from '../../../testing/front-door.ts';
import { readPatch } from './read-patch.ts';

vi.mock('../../../io/streams.ts');
beforeEach(() => void vi.mocked(tell).mockClear());

const path = (name) => `drivers/${name}.c`;
const diff = (name, to, from = 'old') =>
  `diff --git a/${path(name)} b/${path(name)}\n--- a/${path(name)}\n+++ b/${path(name)}\n@@ -1,2 +1,2 @@\n ${name}\n-${from}\n+${to}\n`;
const eml = (subject, body = '', headers = '') => `Subject: ${subject}\n${headers}\n${body}\n`;
const mail = (...args) => `From mboxrd@z Thu Jan  1 00:00:00 1970\n${eml(...args)}`;
const fromGit = (...args) => `From ${'0'.repeat(40)} Mon Sep 17 00:00:00 2001\n${eml(...args)}`;
const thread = (id, parent?, from = 'author') =>
  `From: <${from}@example.org>\nMessage-ID: <${id}>\n${parent ? `In-Reply-To: <${parent}>\n` : ''}`;
const multipart = (kind, ...parts) => [
  `${parts.map((part) => `--B\n${part}\n`).join('')}--B--\n`,
  `Content-Type: multipart/${kind};\n boundary="B"\n`,
];
const [A, B, C] = ['a', 'b', 'c'].map((name) => diff(name, 'new'));
const UNDO = diff('a', 'old', 'new');
const [COVER, ONE, TWO] = [
  mail('[PATCH 0/2] both', 'Hello.', thread('0')),
  mail('[PATCH 1/2] one', A, thread('1', '0')),
  mail('[PATCH 2/2] two', B, thread('2', '0')),
];

/** `now` is the second line of each changed file, a character for each byte. */
async function read(input, { given = [''], kind = 'patch', old = 'old' } = {}) {
  const files = ['a', 'b', 'c'].map((name) => [path(name), Buffer.from(`${name}\n${old}\n`, 'latin1')]);
  const tree = scratch({ 'drivers/Makefile': '', ...Object.fromEntries(files) });
  const isFile = typeof input === 'string' || Buffer.isBuffer(input);
  const folder = scratch(isFile ? { 'x.mbox': input } : input);
  const patch = await readPatch(tree, { kind, files: given.map((name) => join(folder, isFile ? 'x.mbox' : name)) });
  const now = Object.fromEntries([...patch.changes.values()].map((text) => text.toString('latin1').split('\n', 2)));
  const told = vi.mocked(tell).mock.calls.join('\n').replaceAll(`${folder}/`, '');
  return { ...patch, now, told };
}

describe('a reply is left out, and named', () => {
  test.each([
    ...['Re:', '[EXT] Re:', 'AW:', 'RE: [EXTERNAL]', 'Re[2]:', 'RE :', 'Odp:', 'Fwd:', 'Vastaus:', 'EXT: Re:', '回复：']
      .concat('=?gb2312?B?tPC4tDo=?=', '=?utf-8?q?Re=3A?=', '**EXTERNAL** SV:', '[list] [EXT]Re:', 'Better (was: Re:')
      .map((lead) => `${lead} [PATCH 1/2] one`),
    'Re: one',
    '[EXT] AW: one',
    '[PATCH 1/2] Re: one',
  ])('%s', async (subject) => {
    const { now, told } = await read(ONE + mail(subject, UNDO) + TWO);
    expect(now).toEqual({ a: 'new', b: 'new' });
    expect(told).toMatch(/^x.mbox:15: left out .*: it is a reply$/);
  });

  test.each(
    Object.entries({
      'under a new subject': mail('Try this', UNDO, thread('r', '1', 'reviewer')),
      "as a reviewer's own patch": mail('[PATCH] undo', UNDO, thread('r', '1', 'reviewer')),
      'with scissors': mail('Re: [PATCH 1/2] one', `No.\n-- >8 --\nSubject: [PATCH] undo\n\n${UNDO}`),
      'with a whole mail pasted in': mail('Re: [PATCH 1/2] one', `No.\n\n${fromGit('[PATCH] undo', UNDO)}`),
    }),
  )('%s', async (_, reply) => {
    expect(await read(ONE + TWO + reply)).toMatchObject({ now: { a: 'new' }, told: expect.stringContaining('reply') });
  });

  test('in a file of its own', async () => {
    const reply = eml('AW: [PATCH 1/2] one', fromGit('[PATCH] x', UNDO) + fromGit('[PATCH] y', C));
    const { now, told } = await read({ '1.eml': ONE, '2.eml': TWO, '3.eml': reply, '4.eml': eml('Re: one', 'Fine.') });
    expect(now).toEqual({ a: 'new', b: 'new' });
    expect(told).toMatch(/3.eml: left out "x": it is a reply.*4.eml: left out "Re: one": it holds no diff/s);
  });
});

test.each(
  Object.entries({
    'patches in reply to a cover letter': [COVER + TWO + ONE, 'ab', /^$/],
    'tags from a gateway': [(ONE + TWO).replaceAll('[PATCH', 'EXTERNAL: [EXT] [RFC][PATCHv3 net'), 'ab', /^$/],
    'a reply to a forwarded patch': [mail('Fwd: [PATCH] x', A) + mail('Vastaus: Fwd: [PATCH] x', UNDO), 'a', /a reply/],
    'an attachment with no diff': [
      mail('x', ...multipart('mixed', `\n${A}`, 'Content-Type: application/zip; name=b.zip\n\nPK')),
      'a',
      /b.zip/,
    ],
    'a forwarded patch': [mail('Fwd: [PATCH] one', A), 'a', /^$/],
    'a patch in reply to a bug report': [
      mail('Bug', 'Oops.', thread('r', '', 'user')) + mail('[PATCH] x', A, thread('1', 'r')),
      'a',
      /^$/,
    ],
    'a cover letter with an interdiff': [
      mail('[PATCH 0/2] both', `Interdiff against v1:\n${C}`) + ONE + TWO,
      'ab',
      /^$/,
    ],
    'a cover letter with the whole diff': [mail('[PATCH 0/2] both', A + B) + ONE + TWO, 'ab', /it is a cover letter/],
    'an interdiff below the diff': [
      mail('[PATCH v2] x', `${A}\nInterdiff against v1:\n${C.replace(/^(?=.)/gm, '  ')}`),
      'a',
      /^$/,
    ],
    'an interdiff above the diffstat': [
      mail('[PATCH v2] x', `---\nInterdiff:\n${C}\n 1 file changed\n\n${A}`),
      'a',
      /^$/,
    ],
    'one mail of a series': [
      mail('[PATCH 3/4] x', A),
      'a',
      /3\/4 "x" is used, though the series lacks 1\/4, 2\/4, 4\/4/,
    ],
    'a mail that came twice': [ONE + TWO + ONE, 'ab', /x.mbox:1: left out 1\/2 "one": it comes again at x.mbox:29/],
    'a patch that was sent again': [mail('[PATCH RESEND] x', A) + mail('[PATCH] x', diff('a', 'bad')), 'a', /again/],
    'two patches with one title': [mail('[PATCH] wip', A) + mail('[PATCH] wip', B), 'ab', /^$/],
    'two series': [ONE + TWO + mail('[PATCH 1/2] x', UNDO) + mail('[PATCH 2/2] y', C), 'bc', /^$/],
    'a v2 with the same title': [mail('[PATCH v2] one', C) + ONE + TWO, 'c', /"one": there is a v2.*\n.*"two"/],
    'a v2 in reply to v1': [COVER + ONE + TWO + mail('[PATCH v2] x', C, thread('v2', '0')), 'c', /there is a v2/],
    'a v2 that changes the same line': [mail('[PATCH] x', diff('a', 'bad')) + mail('[PATCH v2] y', A), 'a', /a v2/],
    'a v2 of one patch': [ONE + TWO + mail('[PATCH v2 2/2] x', C, thread('v2', '2')), 'ac', /kept 1\/2.*\n.*out 2\/2/],
    'a v2 of one patch, with no number': [ONE + TWO + mail('[PATCH v2] two', C, thread('v2', '2')), 'ac', /kept 1\/2/],
    'picked patches': [
      mail('[PATCH v3 5/7] x', A) + mail('[PATCH 1/2] y', B),
      'ab',
      /different versions.*all are used/,
    ],
    'text and HTML': [
      mail('x', ...multipart('alternative', `\n${A}`, `Content-Type: text/html\n\n<pre>\n${A}</pre>`)),
      'a',
      /^$/,
    ],
    'attached mails': [
      eml(
        'Fixes',
        ...multipart(
          'mixed',
          `\n${fromGit('[PATCH 2/2] y', B)}`,
          `Content-Type: message/rfc822\n\n${eml('[PATCH 1/2] x', A)}`,
        ),
      ),
      'ab',
      /^$/,
    ],
    'flowed text': [mail('x', A.replace(/^ /gm, '  '), 'Content-Type: text/plain; format=flowed\n'), 'a', /^$/],
    'CRLF from the second line on': [ONE.replaceAll('\n', '\r\n').replace('\r', '') + TWO, 'ab', /^$/],
    'a diff between scissors': [mail('x', `--->8---\n${A}---8<---\n-- \nbye`), 'a', /^$/],
    'a folder': [
      { 'v2-0000-cover-letter.patch': mail('[PATCH] all', C), '1.patch': ONE, '2.patch.gz': gzipSync(TWO) },
      'ab',
      /cover letter/,
    ],
    'a folder with other files': [
      { '0000-a.patch': A, 'b.txt': B, 'old/c.patch': C },
      'a',
      /b.txt: not used.*\nold: not used/,
    ],
    'a folder with two versions': [
      { '0001-x.patch': mail('[PATCH] x', A), 'v2-0001-y.patch': mail('[PATCH v2] y', B) },
      'b',
      /a v2/,
    ],
  }),
)('%s', async (_, [input, changed, told]) => {
  const result = await read(input);
  expect(result.now).toEqual(Object.fromEntries([...changed].map((name) => [name, 'new'])));
  expect(result.told).toMatch(told);
});

test.each([
  [COVER + ONE, 'x.mbox: the series lacks 2/2'],
  [{ '1.patch': ONE }, 'the series lacks 2/2'],
  [ONE + mail('Re: [PATCH 2/2] two', B), 'the series lacks 2/2'],
  [ONE + TWO + mail('[PATCH v2 2/2] two', C), 'the v2 series lacks 1/2'],
  [ONE + TWO + mail('[PATCH 2/2] other', C), /x.mbox:29: 2\/2 "other" has the number of 2\/2 "two" at .*x.mbox:15/],
  [ONE + mail('[PATCH 2/2] two', B, 'Content-Type: text/html\n'), 'x.mbox:15: 2/2 "two" holds no unified diff'],
  [ONE + mail('[PATCH 2/2] two', UNDO.replace('-new', '-other')), 'x.mbox:15: hunk 1'],
  [mail('[EXT] Re: [PATCH] x', A), 'it holds no unified diff but in a reply'],
  [eml('[PATCH] x', A) + eml('Re: [PATCH] x', UNDO), 'a reply follows the patch'],
  [{ '0000-cover-letter.patch': 'Hello.' }, 'it holds only a cover letter'],
  [{ 'a.patch': A, 'b.patch': '' }, 'b.patch: it holds no unified diff'],
  [{ series: 'a\nb\n', a: A }, 'series:2: there is no file'],
  [{ series: 'a -x\n', a: A }, 'series:1: only -pN and -R'],
  [{ series: 'a -p3\n', a: A }, 'with -p3, a/drivers/a.c is no path in the tree'],
  [{ series: 'a -p0\n', a: A }, 'a/drivers/a.c, which the tree lacks'],
  [{ series: '# a\n', a: A }, 'series: it lists no patch'],
])('what cannot be used is refused with the cause: %#', async (input, cause) => {
  await expect(read(input)).rejects.toThrow(cause);
});

test('each mail of a series may have its own --patch', async () => {
  expect(await read({ 1: ONE, 2: TWO }, { given: ['1', '2'] })).toMatchObject({
    now: { a: 'new', b: 'new' },
    told: '',
  });
});

test.each(['', 'series'])("quilt's series gives the order and the options: %j", async (name) => {
  const files = {
    series: '# Fixes\r\n\r\nz.patch -p1 # first\nsub/y -p0\n#off.patch\nx.diff -R -p 2\n',
    'z.patch': mail('[PATCH 3/7] z', diff('a', 'first')),
    'sub/y': diff('a', 'second', 'first').replace(/ [ab]\//g, ' '),
    'x.diff': diff('b', 'old', 'new').replace(/ [ab]\//g, ' x/y/'),
    'sub/off.patch': C,
  };
  const { now, told } = await read(files, { given: [name] });
  expect(now).toEqual({ a: 'second', b: 'new' });
  expect(told).toBe('sub/off.patch: not used: series does not list it');
});

test('scissors cut off the talk above a patch', async () => {
  const body = `I tried\n${C}\n-- >8 --\nFrom: <author@example.org>\nSubject: [PATCH] real\n\nWhy.\n---\n${A}`;
  const { now, series } = await read(mail('Re: a bug', body));
  expect(now).toEqual({ a: 'new' });
  expect(series).toMatchObject([{ subject: 'real', message: 'Why.' }]);
});

test('the patches of a series are kept apart', async () => {
  const second = mail('[PATCH 2/2] two', `Why.\n>From here.\n---\nNotes.\n${UNDO}${B}`);
  const { series, changes } = await read({ '1.patch': second, '2.patch': ONE });
  expect(series).toEqual([
    {
      number: 1,
      total: 2,
      subject: 'one',
      message: '',
      file: expect.stringMatching(/2.patch$/),
      changes: new Map([[path('a'), Buffer.from('a\nnew\n')]]),
    },
    {
      number: 2,
      total: 2,
      subject: 'two',
      message: 'Why.\nFrom here.',
      file: expect.stringMatching(/1.patch$/),
      changes,
    },
  ]);
  expect([...changes.keys()]).toEqual([path('b')]);
});

test.each([
  ['Latin-1', '\xe9', '\xe8', ''],
  ['a no-break space', '\xc2\xa0', '\xc2\xa0\xc2\xa0', ''],
  ['an escape, and a byte that looks like one', '\x1b[m', '\xc5\x9bm', ''],
  ['KOI8-R', '\xc4', '\xc1', 'Content-Type: text/plain; charset=koi8-r\n'],
])("a file's bytes are kept: %s", async (_, old, now, headers) => {
  const patch = Buffer.from(mail('x', `\xc2\xa0Indented.\n${diff('a', now, old)}`, headers), 'latin1');
  expect(await read(patch, { old })).toMatchObject({ now: { a: now }, told: '' });
});

test('a patch that a mail program took out of UTF-8 is put back', async () => {
  const patch = mail('x', `\xc4\xc1\n${diff('a', '\xc1', '\xc4')}`, 'Content-Type: text/plain; charset=koi8-r\n');
  const { changes, series, told } = await read(Buffer.from(patch, 'latin1'), { old: '\xd0\xb4' });
  expect([changes.get(path('a'))?.toString(), series[0].message]).toEqual(['a\nа\n', 'да']);
  expect(told).toContain('converted to UTF-8');
});

test('a binary file is named', async () => {
  const binary =
    'diff --git a/drivers/b.c b/drivers/b.c\nindex 1..2 100644\nGIT binary patch\nliteral 0\nHcmV?d00001\n\n';
  expect((await read(binary + A)).told).toContain('left out the new contents of drivers/b.c');
});
