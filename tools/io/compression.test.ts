import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { kunit, scratch } from '../testing/front-door.ts';
import { unpackChunks } from './compression.ts';

const results = Array.from({ length: 20_000 }, (_, n) => `ok ${n + 1} case_${(n * 7919) % 20_000}\n`).join('');
const LOG = `KTAP version 1\n1..20000\n${results}`;

test('a gzipped log is read, from a file or a pipe, in one piece or several', () => {
  const joined = Buffer.concat([gzipSync(LOG.slice(0, 999)), gzipSync(LOG.slice(999))]);
  const cwd = scratch({ 'a.log.gz': gzipSync(LOG) });
  const { status, stdout } = kunit(['parse', 'a.log.gz', '-', '--summary'], { cwd, input: joined });
  expect({ status, stdout }).toEqual({ status: 0, stdout: expect.stringContaining('Ran 40000 tests: passed: 40000') });
});

test('gzip is recognised even if it comes a byte at a time, in a buffer that is used again', async () => {
  async function* trickle() {
    const chunk = Buffer.alloc(1);
    for (const byte of gzipSync('ok 1 a\n')) yield chunk.fill(byte);
  }
  let text = '';
  for await (const chunk of unpackChunks(trickle(), 'a.gz')) text += chunk;
  expect(text).toBe('ok 1 a\n');
});

test('a gzipped dump is read', () => {
  expect(kunit(['tree', '-'], { input: gzipSync(' osc 1 1 24000000\n') }).stdout).toContain('24 MHz');
});

const damaged = gzipSync(LOG);
damaged.writeUInt32LE(0, damaged.length - 8);

test.each([
  ['its gzip data is cut off', gzipSync(LOG).subarray(0, -4)],
  ['its gzip data is damaged', damaged],
  ['it is an xz file, and only gzip is read; unpack it with xz -dc', Buffer.from('fd377a585a000004', 'hex')],
  ['it is a zstd file', Buffer.from('28b52ffd0458', 'hex')],
  ['it is a bzip2 file', 'BZh91AY&SY'],
  ['it is a zip archive', `PK\x03\x04${LOG}`],
])('says that %s', (message, content) => {
  const cwd = scratch({ packed: content });
  for (const args of [['parse', '--summary'], ['tree']]) {
    const stderr = expect.stringContaining(`packed: ${message}`);
    expect(kunit([...args, 'packed'], { cwd })).toMatchObject({ status: 2, stderr });
  }
});

test('a small file cannot unpack to more than a large one may hold', () => {
  const { stderr } = kunit(['tree', '-'], { input: gzipSync(Buffer.alloc(65 << 20), { level: 1 }) });
  expect(stderr).toContain('unpacked, it is larger than the limit of 64 MiB');
});
