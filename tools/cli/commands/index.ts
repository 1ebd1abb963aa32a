import { buildCommand } from './build.ts';
import type { Command } from './command.ts';
import { configCommand } from './config.ts';
import { coverageCommand } from './coverage.ts';
import { diffCommand } from './diff.ts';
import { dtCommand } from './dt.ts';
import { execCommand } from './exec.ts';
import { explainCommand } from './explain.ts';
import { exportCommand } from './export.ts';
import { fuzzCommand } from './fuzz.ts';
import { importCommand } from './import.ts';
import { newCommand } from './new.ts';
import { parseCommand } from './parse.ts';
import { recordCommand } from './record.ts';
import { reviewCommand } from './review.ts';
import { runCommand } from './run.ts';
import { treeCommand } from './tree.ts';

/** In the order that `kunit --help` lists them. */
export const COMMANDS: readonly Command[] = [
  runCommand,
  configCommand,
  buildCommand,
  execCommand,
  parseCommand,
  coverageCommand,
  treeCommand,
  diffCommand,
  reviewCommand,
  importCommand,
  newCommand,
  explainCommand,
  recordCommand,
  exportCommand,
  fuzzCommand,
  dtCommand,
];
