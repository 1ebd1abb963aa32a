import { readdirSync } from 'node:fs';
import { dirname, join, posix, resolve } from 'node:path';
import { InputError } from '../../../framework/input/input-error.ts';
import { Binding, type BindingFinder } from '../../../framework/of/bindings/binding.ts';
import { BindingCheck } from '../../../framework/of/bindings/check-bindings.ts';
import { packageRoot } from '../../io/package-root.ts';
import { pathKind } from '../../io/path-kind.ts';
import { readText } from '../../io/read-file.ts';
import { fileError } from '../../io/system-error.ts';

const SCHEMAS_ROOT = '/schemas/';

function bindingFiles(path: string): string[] {
  if (pathKind(path) === 'file') return [path];
  let names: string[];
  try {
    names = readdirSync(path, { recursive: true, encoding: 'utf8' });
  } catch (error) {
    throw fileError(error, 'read', path);
  }
  // Not those whose names start with a dot: editors, and macOS, leave such files beside the real ones.
  const files = names.filter((name) => /(^|\/)[^./][^/]*\.ya?ml$/.test(name)).map((name) => join(path, name));
  if (files.length === 0) throw new InputError('there is no .yaml file in this folder or beneath it', { file: path });
  return files.sort();
}

/** Where a reference leads on disk, if the folders are laid out as the `$id`s are. So they are in the kernel's tree. */
function fileFor(id: string, reference: string, from: Binding): string {
  const isLaidOut = from.id.startsWith(SCHEMAS_ROOT) && id.startsWith(SCHEMAS_ROOT);
  return join(dirname(from.file), isLaidOut ? posix.relative(posix.dirname(from.id), id) : reference);
}

/** The shipped bindings and those under `paths`, with a way to follow their references, also out of those folders. */
export function loadBindings(paths: readonly string[]): BindingCheck {
  const byFile = new Map<string, Binding>();
  const load = (file: string): Binding => {
    const binding = byFile.get(resolve(file)) ?? new Binding(readText(file), file);
    byFile.set(resolve(file), binding);
    return binding;
  };
  const bindings = [join(packageRoot(), 'framework/of/bindings/shipped'), ...paths].flatMap(bindingFiles).map(load);
  const byId = new Map(bindings.map((binding) => [binding.id, binding]));
  const find: BindingFinder = (reference, from) => {
    const path = reference.replace(/^\w+:\/\/[^/]*/, '');
    const id = path.startsWith('/') ? path : posix.join(posix.dirname(from.id), path);
    const file = fileFor(id, path, from);
    return byId.get(id) ?? (pathKind(file) === 'file' ? load(file) : undefined);
  };
  return new BindingCheck(bindings, find);
}
