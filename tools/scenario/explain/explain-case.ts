import { DEVICE_STEPS } from '../language/device-steps.ts';
import { printResult, printStep } from '../language/print.ts';
import { makesHandle, resultKind } from '../language/steps.ts';
import type { ScenarioCase, Step } from '../language/syntax.ts';
import type { Bench } from '../play/bench.ts';
import type { PlayedBoard } from '../play/board.ts';
import { Holds } from '../play/holds.ts';
import { type Discrepancy, judgeStep } from '../play/judge.ts';
import { withCase } from '../play/play-case.ts';
import type { Observation } from '../play/player.ts';
import { CallRecorder } from './call-record.ts';
import { listen } from './listener.ts';
import { type DrawTree, describeRecord, describeTree } from './story.ts';
import { snapshot } from './tree.ts';
import { indented } from './words.ts';

function title(step: Step, { result }: Observation): string {
  const quiet = step.verb === 'clock' ? result === 0 : resultKind(step.verb) === 'nothing' && result !== 'oops';
  const place = step.line === undefined ? '' : `line ${step.line}: `;
  return `${place}${printStep(step)}${quiet ? '' : ` => ${printResult(step.verb, result)}`}`;
}

function mismatchWords(found: Discrepancy): string {
  const place = found.line ? ` on line ${found.line}` : '';
  if ('cause' in found) return `MISMATCH${place}: ${found.cause}`;
  return `MISMATCH${place}, in ${found.what}: wanted ${found.wanted}, got ${found.got.split('\n')[0]}`;
}

/** Tells each step by what the core did. It must be called after every step. */
function followCore(bench: Bench): (step: Step, observation: Observation) => string[] {
  const clockOf = new Map<string, string | undefined>();
  const holds = new Holds();
  const look = () => snapshot(holds);
  let recorder = new CallRecorder(look);
  listen({ hear: (event) => recorder.hear(event), log: (message) => recorder.log(message) });
  return (step, observation) => {
    if (step.verb === 'clock') clockOf.set(step.name, step.name);
    const subject = step.verb === 'clock' ? step.name : String(step.args[0]);
    if (makesHandle(step.verb) && observation.oops === undefined) clockOf.set(subject, bench.clockOf(subject));
    // Nodes, devices and lookups have names of their own, which a clock may share.
    const target = step.verb in DEVICE_STEPS ? undefined : clockOf.get(subject);
    holds.follow(step, observation, target);
    const lines = describeRecord(recorder.end(step.verb, target));
    recorder = new CallRecorder(look);
    return lines;
  };
}

/**
 * Runs a case on a kernel of its own, and tells each step, the checks that do not hold, and the tree at the end.
 * On a board a step is told by what the drivers did.
 */
export function explainCase(
  file: string,
  { steps }: Pick<ScenarioCase, 'steps'>,
  drawTree: DrawTree,
  board?: PlayedBoard,
): string[] {
  return withCase(file, steps, board, (play, { bench }) => {
    const story: string[][] = [];
    const tell = board ? (_: Step, { activity }: Observation) => activity?.story() ?? [] : followCore(bench);
    const obstacle = play((step, observation) => {
      const lines = tell(step, observation);
      if (observation.oops !== undefined) lines.push(`OOPS: ${observation.oops}`);
      story.push([title(step, observation), ...indented(lines.flatMap((line) => line.split('\n')))]);
      for (const found of judgeStep(step, observation, bench)) story.push(indented([mismatchWords(found)]));
      return undefined;
    });
    const ending = obstacle ? `line ${obstacle.line}: ${obstacle.reason}`.split('\n') : [];
    return [...story.flat(), ...ending, ...describeTree(drawTree)];
  });
}
