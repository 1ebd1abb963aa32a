import { readText } from '../../io/read-file.ts';
import { parseWithoutBoard } from '../language/parse.ts';
import { pickCases } from '../language/pick-case.ts';
import { type ExportedSuite, exportSuite } from './export-suite.ts';

export function exportFile(file: string, caseName: string | undefined, name: string | undefined): ExportedSuite {
  return exportSuite(file, pickCases(file, parseWithoutBoard(file, readText(file)), caseName), { name });
}
