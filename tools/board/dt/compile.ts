import { existsSync, realpathSync } from 'node:fs';
import { isatty } from 'node:tty';
import { InputError } from '../../../framework/input/input-error.ts';
import { writeBlob } from '../../../framework/of/blob/write-blob.ts';
import { EXIT } from '../../io/exit-code.ts';
import { writeOut } from '../../io/streams.ts';
import { writeWhole } from '../../io/write-file.ts';
import { splitPart } from './part-name.ts';
import { type ReadOptions, readDevicetreeFile } from './read-devicetree.ts';

export interface CompileRequest extends ReadOptions {
  readonly file: string;
  /** `-` is standard output. */
  readonly output: string;
}

function checkOutput({ file: name, output }: CompileRequest): void {
  const { file } = splitPart(name);
  if (output === '-' && isatty(1)) throw new InputError('a blob is not for a terminal: name a file with -o');
  const isInput = existsSync(file) && existsSync(output) && realpathSync(file) === realpathSync(output);
  if (isInput || /\.dts[io]?$/.test(output)) {
    throw new InputError('-o names a source or the input, which a blob must not replace', { file: output });
  }
}

export function compile(request: CompileRequest): number {
  checkOutput(request);
  const blob = writeBlob(readDevicetreeFile(request.file, request));
  if (request.output === '-') writeOut(blob);
  else writeWhole(request.output, blob);
  return EXIT.ok;
}
