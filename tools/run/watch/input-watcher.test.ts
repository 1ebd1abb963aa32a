import { mkdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { scratch } from '../../testing/front-door.ts';
import { MODEL_FILES } from '../suite-files.ts';
import { InputWatcher } from './input-watcher.ts';

function watching(files: Record<string, string>, inputs = Object.keys(files)) {
  const cwd = scratch(files);
  const at = (name: string) => join(cwd, name);
  const onChange = vi.fn();
  const watcher = new InputWatcher(MODEL_FILES, onChange);
  onTestFinished(() => watcher.close());
  for (const name of inputs) watcher.file(at(name));

  /** Waits for silence first, so that what is heard is not the echo of an earlier change. */
  async function settle() {
    do {
      onChange.mockClear();
      await sleep(100);
    } while (onChange.mock.calls.length > 0);
  }
  async function hears(change: () => void) {
    await settle();
    change();
    await vi.waitUntil(() => onChange.mock.calls.length > 0, 60_000);
  }
  return { at, watcher, onChange, settle, hears };
}

test('hears a write, a save by rename, a removal and a return', async () => {
  const { at, hears } = watching({ 'a.h': '' });
  await hears(() => writeFileSync(at('a.h'), '1'));
  for (const text of ['2', '3']) {
    writeFileSync(at('draft'), text);
    await hears(() => renameSync(at('draft'), at('a.h')));
  }
  await hears(() => rmSync(at('a.h')));
  await hears(() => writeFileSync(at('a.h'), '4'));
});

test('hears a save that comes right after the file was read', async () => {
  const { at, onChange } = watching({ 'a.h': '' });
  writeFileSync(at('a.h'), '1');
  await vi.waitUntil(() => onChange.mock.calls.length > 0, 60_000);
});

test('hears a file appear in folders that were not there', async () => {
  const { at, hears } = watching({}, ['x/y/a.h']);
  await hears(() => {
    mkdirSync(at('x/y'), { recursive: true });
    writeFileSync(at('x/y/a.h'), '');
  });
  await hears(() => writeFileSync(at('x/y/a.h'), '1'));
});

test('hears a write to the target of a link, and a link to a folder that is pointed elsewhere', async () => {
  const { at, watcher, hears } = watching({ 'one/sub/a.h': '', 'two/sub/a.h': '' }, []);
  symlinkSync('one', at('link'));
  watcher.file(at('link/sub/a.h'));
  await hears(() => writeFileSync(at('one/sub/a.h'), '1'));
  symlinkSync('two', at('next'));
  await hears(() => renameSync(at('next'), at('link')));
  await hears(() => writeFileSync(at('two/sub/a.h'), '1'));
});

test('hears one of thousands of headers, and not the files beside them', async () => {
  const headers = Array.from({ length: 2000 }, (_, n) => [`include/${n % 50}/${n}.h`, '']);
  const { at, onChange, settle, hears } = watching(Object.fromEntries(headers));
  await hears(() => writeFileSync(at('include/49/1999.h'), '1'));
  await settle();
  writeFileSync(at('include/49/other.h'), '');
  await sleep(100);
  expect(onChange).not.toHaveBeenCalled();
});
