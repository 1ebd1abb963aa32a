import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { scratch } from '../../testing/front-door.ts';
import { fingerprintOf, linesPreprocessed } from './fingerprint.ts';

const hasCompiler = process.platform === 'linux' && process.arch === 'x64' && spawnSync('gcc', ['-v']).status === 0;

const TABLES = ['static const char *names[] = { "uart", "spi" };\n', 'static int bits[] = { 1, 2 };\n'];
const CODE = `int say(const char *, int);
int probe(int at) { return say(names[at], bits[at]); }
static int start(void) { return say("start", 0); }
static int (*call)(void) __attribute__((used, section(".initcall1"))) = start;
`;
const SOURCE = TABLES.join('') + CODE;

describe.skipIf(!hasCompiler).each(['-m64', '-m32'])('objects for %s', (width) => {
  function fingerprint(source, naming) {
    const object = join(scratch(), 'a.o');
    const flags = [width, '-O2', '-fno-pie', '-ffunction-sections', '-fdata-sections'];
    execFileSync('gcc', [...flags, '-xc', '-c', '-o', object, '-'], { input: source });
    return fingerprintOf(readFileSync(object), naming);
  }

  test('are the same whatever the order and the private names', () => {
    expect(fingerprint((TABLES.toReversed().join('') + CODE).replaceAll('bits', 'masks'))).toBe(fingerprint(SOURCE));
  });

  test('differ in a number, a string, a callee, a public name and a section', () => {
    const edits = [
      ['1, 2', '1, 3'],
      ['"spi"', '"spj"'],
      [/say/g, 'tell'],
      ['probe', 'bind'],
      ['initcall1', 'initcall2'],
      ['"start", 0', '"start", 1'],
    ];
    const all = [SOURCE, ...edits.map(([from, to]) => SOURCE.replace(from, to))];
    expect(new Set(all.map((source) => fingerprint(source))).size).toBe(all.length);
  });

  test('may be told of a new public name', () => {
    expect(fingerprint(SOURCE, { renames: new Map([['probe', 'bind']]) })).toBe(
      fingerprint(SOURCE.replace('probe', 'bind')),
    );
  });
});

test("the preprocessor's output tells which lines of a file were kept", () => {
  const output = '# 1 "/t/a/x.c"\nint a;\n# 1 "/t/a/bx.c" 1\nint b;\nint c;\n# 9 "/t/a/x.c" 2\n\nint d;\n';
  expect([...linesPreprocessed(output, 'a/x.c')]).toEqual([1, 10]);
});
