import { existsSync, readFileSync } from 'node:fs';
import { Script } from 'node:vm';

/** The build ends a bundle, and starts its compiled code, with the bundle's SHA-256 in hex. */
const HASH_LENGTH = 64;

type Bundle = (module: { exports: unknown }, require: NodeJS.Require, url: string) => void;

/** Loads a bundle with the code that V8 compiled for it at build time. Another version of V8 ignores that code. */
export function loadBundle<Exports>(name: string): Exports {
  const filename = `${name}.bundle.js`;
  const url = new URL(filename, import.meta.url);
  // The build makes sure that a bundle is ASCII, which is quicker to read as such.
  const source = readFileSync(url, 'latin1');
  const saved = new URL(`${url}.v8`);
  const code = existsSync(saved) ? readFileSync(saved) : undefined;
  const belongs = code && source.endsWith(code.toString('latin1', 0, HASH_LENGTH));
  // The compiled code carries the script's name, which therefore cannot say where the package is installed.
  const script = new Script(source, { filename, cachedData: belongs ? code.subarray(HASH_LENGTH) : undefined });
  const module = { exports: {} };
  (script.runInThisContext() as Bundle)(module, require, url.href);
  return module.exports as Exports;
}
