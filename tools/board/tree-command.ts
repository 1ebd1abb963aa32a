import { existsSync, realpathSync } from 'node:fs';
import { basename, extname } from 'node:path';
import { InputError } from '../../framework/input/input-error.ts';
import { EXIT } from '../io/exit-code.ts';
import { tell, wantsColour, writeOut } from '../io/streams.ts';
import { writeWhole } from '../io/write-file.ts';
import type { Board } from './board.ts';
import { dotTree } from './draw/dot.ts';
import { jsonTree } from './draw/json.ts';
import { svgTree } from './draw/svg.ts';
import { textTree, totals } from './draw/text.ts';
import { splitPart } from './dt/part-name.ts';
import { focusOn } from './focus.ts';
import { type LoadOptions, loadBoard, shownName } from './sources/load-board.ts';

const DRAWINGS = { json: jsonTree, dot: dotTree, svg: svgTree } satisfies Record<
  string,
  (board: Board, title: string) => string
>;
const FORMATS = Object.keys(DRAWINGS) as (keyof typeof DRAWINGS)[];

export interface DrawRequest extends Partial<Record<keyof typeof DRAWINGS, boolean>> {
  readonly file: string;
  readonly focus: readonly string[];
  readonly output?: string;
}

export function drawTree(request: DrawRequest & LoadOptions): Promise<number> {
  return drawBoard(request, () => loadBoard(request.file, request));
}

export async function drawBoard(request: DrawRequest, load: () => Promise<Board>): Promise<number> {
  const { file, focus, output } = request;
  if (output && isSameFile(splitPart(file).file, output))
    throw new InputError('it is the input, and was left as it is', { file: output });
  if (output && /\.(png|jpe?g|pdf)$/i.test(output))
    throw new InputError('the only picture format is SVG; name a .svg file', { file: output });
  const board = focusOn(await load(), focus, shownName(file));
  for (const warning of board.warnings) tell(warning);

  const format = FORMATS.find((name) => request[name]) ?? FORMATS.find((name) => extname(output ?? '') === `.${name}`);
  const drawing = format
    ? DRAWINGS[format](board, basename(shownName(file)))
    : `${textTree(board, !output && wantsColour()).join('\n')}\n\n${totals(board)}\n`;
  if (output) writeWhole(output, drawing);
  else writeOut(drawing);
  return EXIT.ok;
}

function isSameFile(first: string, second: string): boolean {
  return existsSync(first) && existsSync(second) && realpathSync(first) === realpathSync(second);
}
