import { extname } from 'node:path';

export const SCRIPT_FILE = /\.(?:[cm]?[jt]s|[jt]sx)$/i;

/** How esbuild is to read a script. */
export function loaderFor(path: string): 'js' | 'jsx' | 'ts' | 'tsx' {
  const extension = extname(path).toLowerCase();
  if (extension.endsWith('x')) return extension === '.tsx' ? 'tsx' : 'jsx';
  return extension.endsWith('ts') ? 'ts' : 'js';
}
