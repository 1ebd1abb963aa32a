import { DEVICE_STEPS } from '../language/device-steps.ts';
import { printResult, printStep } from '../language/print.ts';
import { makesHandle, resultKind } from '../language/steps.ts';
import type { ScenarioCase, Step } from '../language/syntax.ts';
import { judgeStep } from '../play/judge.ts';
import { playSteps } from '../play/play-case.ts';
import { type Observation, withPlayer } from '../play/player.ts';
import { CallRecorder } from './call-record.ts';
import { listen } from './listener.ts';
import { type DrawTree, describeRecord, describeTree } from './story.ts';
import { indented } from './words.ts';

function title(step: Step, { result }: Observation): string {
  const quiet = step.verb === 'clock' ? result === 0 : resultKind(step.verb) === 'nothing' && result !== 'oops';
  return `line ${step.line}: ${printStep(step)}${quiet ? '' : ` => ${printResult(step.verb, result)}`}`;
}

/** Runs a case on a kernel of its own, and tells each step, the checks that do not hold, and the tree at the end. */
export function explainCase(file: string, { steps }: ScenarioCase, drawTree: DrawTree): string[] {
  return withPlayer((player) => {
    const story: string[][] = [];
    const clockOf = new Map<string, string | undefined>();
    let recorder = new CallRecorder();
    listen({ hear: (event) => recorder.hear(event), log: (message) => recorder.log(message) });
    playSteps(file, steps, player, (step, observation) => {
      if (step.verb === 'clock') clockOf.set(step.name, step.name);
      const subject = step.verb === 'clock' ? step.name : String(step.args[0]);
      if (makesHandle(step.verb)) clockOf.set(subject, player.bench.clockOf(subject));
      // Nodes, devices and lookups have names of their own, which a clock may share.
      const target = step.verb in DEVICE_STEPS ? undefined : clockOf.get(subject);
      const lines = describeRecord(recorder.end(step.verb, target));
      if (observation.oops !== undefined) lines.push(`OOPS: ${observation.oops}`);
      for (const { line, what, wanted, got } of judgeStep(step, observation, player.bench)) {
        lines.push(`MISMATCH on line ${line}, in ${what}: wanted ${wanted}, got ${got}`);
      }
      story.push([title(step, observation), ...indented(lines)]);
      recorder = new CallRecorder();
      return undefined;
    });
    return [...story.flat(), ...describeTree(drawTree)];
  });
}
