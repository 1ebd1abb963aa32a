import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { writeBlob } from '../../../framework/of/blob/write-blob.ts';
import { compile } from '../../../framework/of/fixtures/sources.ts';
import { encodeCells } from '../../../framework/of/values.ts';
import { kunit, scratch } from '../../testing/front-door.ts';

const source = (cells) => `/dts-v1/; / { cc: cc { #clock-cells = <1>; }; uart { clocks = <&cc ${cells}>; }; };`;
const [GOOD, BAD] = ['3', ''].map((cells) => writeBlob(compile(source(cells))));
const FAULT = 'error: /uart: clocks[0] gives 0 cells to /cc';

function androidTable(...blobs) {
  let offset = 32 + 32 * blobs.length;
  const entries = blobs.flatMap(({ length }) => {
    offset += length;
    return [length, offset - length, 0, 0, 0, 0, 0, 0];
  });
  return Buffer.concat([encodeCells([0xd7b7ab1e, offset, 32, 32, blobs.length, 32, 2048, 0, ...entries]), ...blobs]);
}

const run = (words, files, input) => kunit(words.split(' '), { cwd: scratch(files), input });

test.each([
  ['one after another', Buffer.concat([GOOD, BAD])],
  ['with padding', Buffer.concat([GOOD, Buffer.alloc(99, 0xff), BAD, Buffer.alloc(7)])],
  ['gzipped', gzipSync(Buffer.concat([GOOD, BAD]))],
  ['in an Android table', androidTable(GOOD, BAD)],
])('every blob is checked when they stand %s', (_, image) => {
  const { status, stdout } = run('dt check image', { image });
  expect(stdout).toContain(`image#2: ${FAULT}`);
  expect(stdout).toMatch(/^image#1: Checked 3 nodes.*Checked 2 devicetrees: 1 error, 0 warnings\n$/s);
  expect(status).toBe(1);
});

test('a command that takes one tree has one of several named', () => {
  const files = { image: androidTable(BAD, GOOD) };
  expect(run('tree image', files).stderr).toBe('kunit: image: it holds 2 blobs; name one, from image#1 to image#2\n');
  expect(run('tree image#2', files).stdout).toContain('cc:3');
  expect(run('dt compile image#2 -o image', files).stderr).toContain('which a blob must not replace');
});

test('a copy of /proc/device-tree is read', () => {
  const files = {
    'base/compatible': 'acme,board\0',
    'base/name': '\0',
    'base/osc/name': 'osc\0',
    'base/osc/compatible': 'fixed-clock\0',
    'base/osc/#clock-cells': encodeCells([0]),
    'base/osc/clock-frequency': encodeCells([24e6]),
    'base/osc/phandle': encodeCells([1]),
    'base/soc/uart@10/clocks': encodeCells([1]),
    'base/soc/uart@10/resets': encodeCells([1]),
  };
  expect(run('tree base', files).stdout).toMatch(/^osc +24 MHz +uart@10$/m);
  const stdout = expect.stringContaining('base/soc/uart@10/resets: error: /soc/uart@10: resets[0] refers to /osc');
  expect(run('dt check base', files)).toMatchObject({ status: 1, stdout });
});

test('many boards are checked, even after one that cannot be read', () => {
  const files = { 'a.dts': source('3'), 'broken.dts': '/dts-v1/; / {', 'b.dtb': BAD };
  const { status, stdout, stderr } = run('dt check a.dts broken.dts - --strict b.dtb', files, source('4'));
  expect(stdout).toContain(`b.dtb: ${FAULT}`);
  expect(stdout).toContain('Checked 3 devicetrees: 1 error, 0 warnings; 1 could not be read\n');
  expect([status, stderr]).toEqual([2, expect.stringMatching(/^kunit: broken.dts:1: /)]);
});

test.each([
  ['dt check', {}, 'name a devicetree to check'],
  ['dt check f --strct', { f: GOOD }, 'strct'],
  ['dt check f', { 'f/a.dts': source('3') }, 'f: it is a folder, and no copy of /proc/device-tree'],
  ['dt check f#3', { f: androidTable(GOOD, GOOD) }, 'f: it holds 2 devicetrees, so there is no #3'],
  ['dt check f', { f: Buffer.concat([GOOD, GOOD.subarray(0, 60)]) }, 'f#2: the blob is cut off'],
  ['dt check f', { f: androidTable(GOOD).subarray(0, 80) }, 'f: it is an Android table of devicetrees, and is cut off'],
  ['dt check f', { f: androidTable(gzipSync(GOOD)) }, 'entry 1 is compressed or no blob'],
  ['tree f', { f: 'ANDROID!\0\0' }, 'f: it is an Android boot image'],
  ['dt check f', { f: writeBlob(compile('/dts-v1/; / { timestamp = <1>; images {}; };')) }, 'f: it is a FIT image'],
  ['dt check f.dtb', { 'f.dtb': Buffer.from('28b52ffd0458', 'hex') }, 'f.dtb: it is a zstd file'],
])('%s is refused with the cause (%#)', (words, files, cause) => {
  expect(run(words, files)).toMatchObject({ status: 2, stderr: expect.stringContaining(cause) });
});

test.each([
  ['brackets', `allOf: ${'['.repeat(5000)}${']'.repeat(5000)}`],
  ['dashes', `allOf:\n${'- '.repeat(5000)}a`],
  ['indentation', Array.from({ length: 1200 }, (_, depth) => `${' '.repeat(depth)}not:`).join('\n')],
])('a binding that nests too deeply by %s is told the limit', (_, yaml) => {
  const stderr = expect.stringMatching(/^kunit: b.yaml:\d+: it is nested deeper than the limit of 100 levels/);
  expect(run('dt check a --bindings b.yaml', { a: GOOD, 'b.yaml': yaml })).toMatchObject({ status: 2, stderr });
});
