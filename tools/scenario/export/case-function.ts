/** One case as a C function. */
import { eventsCheckOf, expectsOf } from '../language/checks.ts';
import { hasRegister } from '../language/clock-types.ts';
import { printFieldCheck } from '../language/fields.ts';
import type { ClockStep, EventsCheck, ExpectCheck, ScenarioCase, Step, Written } from '../language/syntax.ts';
import { assign, call, type Expression, kunit, statement } from './c-layout.ts';
import { cComment, cString } from './c-text.ts';
import { type CaseTraits, callInC } from './calls.ts';
import { CaseScope, NoSuchClock } from './case-scope.ts';
import { registrationOf } from './clock-spec.ts';
import { fieldInC } from './field-checks.ts';
import { findHazard, type Hazard } from './hazards.ts';
import { expectResult } from './results.ts';
import { commentsOf, eventText, linesOf } from './scenario-text.ts';

/** A line of C, and the line of the scenario that it comes from. */
export interface CLine {
  readonly text: string;
  readonly from?: number | undefined;
}

const SWITCHES_OFF = /^(clk_(unprepare|disable|disable_unprepare|put|unregister|enable)|fail)$/;

function traitsOf({ steps }: ScenarioCase): CaseTraits {
  return {
    put: new Set(steps.flatMap((step) => (step.verb === 'clk_put' ? step.args : []))),
    onlySwitchesOn: !steps.some(({ verb }) => SWITCHES_OFF.test(verb)),
  };
}

class CaseWriter {
  readonly #case: ScenarioCase;
  readonly #traits: CaseTraits;
  readonly #hazard: Hazard | undefined;
  readonly #scope = new CaseScope();
  readonly #tables: CLine[] = [];
  readonly #body: CLine[] = [];
  /** The paragraphs of the comment that lists what is not checked. */
  readonly #gaps: string[] = [];

  constructor(file: string, scenarioCase: ScenarioCase) {
    this.#case = scenarioCase;
    this.#traits = traitsOf(scenarioCase);
    this.#hazard = findHazard(file, scenarioCase);
  }

  write(identifier: string): CLine[] {
    this.#writeSteps();
    const { xfail, line, steps } = this.#case;
    const plain = (text: string): CLine => ({ text });
    const declarations = [...this.#scope.variables].flatMap(([struct, names]) =>
      statement({ open: `struct ${struct} `, items: names.map((name) => `*${name}`), separator: ',', close: '' }),
    );
    const knownFault =
      xfail === undefined
        ? []
        : statement(call('mark_known_fault', 'test', `${this.#gaps.length === 0}`, cString(xfail)));
    const rearm = steps.some(({ verb }) => verb === 'clk_unregister') ? statement('rearm_warnings()') : [];
    const sections = [
      [...this.#tables, ...declarations.map(plain)],
      [...knownFault, ...rearm].map((text) => ({ text, from: line })),
      this.#body,
    ].filter((section) => section.length > 0);
    return [
      ...cComment(this.#headComment()).map(plain),
      plain(`static void ${identifier}(struct kunit *test)`),
      plain('{'),
      ...sections.flatMap((section, index) => (index === 0 ? section : [plain(''), ...section])),
      plain('}'),
    ];
  }

  #headComment(): string[] {
    const own = commentsOf(this.#case);
    if (this.#gaps.length === 0) return own;
    return [...own, ...(own.length > 0 ? [''] : []), "The scenario's checks that C cannot make:", ...this.#gaps];
  }

  #writeSteps(): void {
    const { steps } = this.#case;
    for (const [index, step] of steps.entries()) {
      if (index > 0) this.#body.push({ text: '' });
      const stopped = this.#tryStep(step, steps[index + 1]);
      if (!stopped) continue;
      const lost = steps
        .slice(index)
        .flatMap(linesOf)
        .slice(stopped.made ? 1 : 0);
      if (lost.length > 0) this.#gaps.push(`  ${stopped.why}, so none of these is reached:`);
      for (const text of lost) this.#gaps.push(`    ${text}`);
      return;
    }
  }

  /** Says why, if the case cannot go on after this step. */
  #tryStep(step: Step, next: Step | undefined): { why: string; made?: true } | undefined {
    this.#comment(commentsOf(step));
    if (step.verb === 'clk_disable_unused') {
      const why = 'clk_disable_unused() is private to the core';
      this.#add(step, call('skip_the_rest', 'test', cString(why)));
      return { why };
    }
    try {
      this.#writeCall(step);
      if (step.result === 'oops') {
        this.#add(step, kunit('FAIL', cString('the kernel should have crashed')));
        return { why: 'The kernel crashes', made: true };
      }
      const events = eventsCheckOf(step);
      if (events) this.#writeEvents(events);
      // WARNs add up until they are taken, so a run of steps can share one check.
      else if (!next || this.#needsFreshStart(next)) {
        this.#add(step, kunit('EXPECT_EQ', 'take_warnings(test)', '0'));
      }
      for (const check of expectsOf(step)) this.#writeExpect(check);
      return undefined;
    } catch (error) {
      if (!(error instanceof NoSuchClock)) throw error;
      this.#add(step, kunit('FAIL', '"%s"', cString(error.message)));
      return { why: 'A clock is missing' };
    }
  }

  #needsFreshStart(step: Step): boolean {
    return eventsCheckOf(step) !== undefined || step.verb === 'clk_disable_unused' || step === this.#hazard?.step;
  }

  #writeCall(step: Step): void {
    if (step === this.#hazard?.step) {
      this.#comment([this.#hazard.why]);
      this.#body.push({ text: '\tif (!may_crash(test))' }, { text: '\t\treturn;' });
    }
    if (step.verb === 'clock') this.#writeClock(step);
    else this.#add(step, ...callInC(step, this.#scope, this.#traits));
  }

  #writeClock(step: ClockStep): void {
    const { call: registration, table } = registrationOf(step, this.#scope);
    if (table) for (const text of statement(table)) this.#tables.push({ text });
    if (typeof step.result === 'number' && step.result !== 0) {
      const { refused } = this.#scope;
      this.#add(step, assign(refused, registration), expectResult(call('PTR_ERR_OR_ZERO', refused), step.result));
    } else {
      const { hw } = this.#scope.addClock(step);
      this.#add(step, assign(hw, registration), kunit('ASSERT_NOT_ERR_OR_NULL', hw));
    }
  }

  #writeEvents(events: EventsCheck): void {
    const texts = events.list.map((event) => cString(eventText(event)));
    this.#comment(commentsOf(events));
    const macro = call(texts.length > 0 ? 'EXPECT_EVENTS' : 'EXPECT_NO_EVENTS');
    // There can be more events than a call takes arguments.
    this.#add(events, { ...macro, items: ['test', ...texts] });
  }

  #writeExpect(expect: ExpectCheck): void {
    const clock = this.#scope.find(expect.clock);
    this.#comment(commentsOf(expect));
    for (const field of expect.fields) {
      if (field.field === 'reg' && !(clock.clock && hasRegister(clock.clock.type)))
        throw new NoSuchClock(`${clock.name} has no register`);
      const { check, gap } = fieldInC(clock, field);
      if (check) this.#add(expect, check);
      if (gap) this.#gaps.push(`  line ${expect.line}: ${expect.clock} ${printFieldCheck(field)} (${gap})`);
    }
  }

  #comment(paragraphs: readonly string[]): void {
    for (const text of cComment(paragraphs, '\t')) this.#body.push({ text });
  }

  #add({ line }: Written, ...statements: Expression[]): void {
    for (const text of statements.flatMap((each) => statement(each))) this.#body.push({ text, from: line });
  }
}

export function caseFunction(file: string, scenarioCase: ScenarioCase, identifier: string): CLine[] {
  return new CaseWriter(file, scenarioCase).write(identifier);
}
