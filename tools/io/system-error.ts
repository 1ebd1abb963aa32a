import { getSystemErrorMap } from 'node:util';
import { InputError } from '../../framework/input/input-error.ts';

export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error ? String(error.code) : undefined;
}

/** Turns a failed system call into `FILE: cannot read it: no such file or directory`. Anything else is rethrown. */
export function fileError(error: unknown, action: string, file: string): InputError {
  if (!(error instanceof Error && 'errno' in error && typeof error.errno === 'number')) throw error;
  const cause = errorCode(error) === 'EISDIR' ? 'it is a folder' : getSystemErrorMap().get(error.errno)?.[1];
  return new InputError(`cannot ${action} it: ${cause ?? error.message}`, { file });
}
