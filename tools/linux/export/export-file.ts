import { readText } from '../../io/read-file.ts';
import { parseScenario } from '../../scenario/language/parse.ts';
import { pickCases } from '../../scenario/language/pick-case.ts';
import { type ExportedSuite, exportSuite } from './export-suite.ts';

export function exportFile(file: string, caseName: string | undefined, name: string | undefined): ExportedSuite {
  return exportSuite(file, pickCases(file, parseScenario(file, readText(file)), caseName), { name });
}
