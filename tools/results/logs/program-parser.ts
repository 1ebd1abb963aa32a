import type { Document } from './document.ts';
import type { KtapLine, ResultLine } from './grammar.ts';
import { KtapParser } from './ktap-parser.ts';
import { checkNesting } from './limits.ts';
import type { Emit, LogState } from './log-state.ts';
import type { Group } from './scope.ts';

/** One of kselftest's programs, whose output is a log of its own. */
interface Program {
  readonly document: Document;
  readonly group: Group;
  readonly parser: ProgramParser;
  /** Set once it has printed KTAP with no `# `, as a test module that it loads does on the console. */
  speaksPlainly: boolean;
}

/** Reads the output of one program, and hands what stands behind `# ` to another parser like itself. */
export class ProgramParser {
  readonly #log: LogState;
  readonly #ktap: KtapParser;
  readonly #depth: number;
  #program: Program | undefined;
  hasBailedOut = false;
  /** Of `1..0 # SKIP reason`. */
  skipReason: string | undefined;

  constructor(log: LogState, emit: Emit, depth = 0) {
    checkNesting(depth);
    this.#log = log;
    this.#ktap = new KtapParser(log, emit);
    this.#depth = depth;
  }

  get isActive(): boolean {
    return this.#ktap.isActive;
  }

  get hasBareVersion(): boolean {
    return this.#ktap.hasBareVersion;
  }

  /** False if the line turns out to be a test's output. */
  accept(line: KtapLine): boolean {
    const program = this.#program;
    if (line.kind === 'commented') {
      // In a KUnit suite, `# ok 1` is only something that a test said.
      if (!program && this.#ktap.isInNamedGroup) return false;
      return (program ?? this.#beginProgram('', line.indent)).parser.accept(line.inner);
    }
    if (line.kind === 'bail-out') {
      this.hasBailedOut = true;
      return false;
    }
    if (program && this.#isFrom(program, line)) {
      program.speaksPlainly = true;
      return program.parser.accept(line);
    }
    if (program) this.#endProgram(line.kind === 'result' ? line : undefined);
    if (line.kind === 'program') this.#beginProgram(line.name, line.indent);
    else if (line.kind === 'subtest') this.#ktap.subtest(line.name, line.indent);
    else if (line.kind === 'version') this.#ktap.version(line.indent);
    else if (line.kind === 'result' && !program) this.#ktap.result(line);
    else if (line.kind === 'plan') {
      this.#ktap.plan(line);
      if (line.count === 0) this.skipReason = line.skipReason ?? this.skipReason;
    }
    return true;
  }

  /** True if the line belonged to a header, and so is no test's output. */
  readsOutput(text: string): boolean {
    return (this.#program?.parser ?? this.#ktap).readsOutput(text);
  }

  end(excused = false): void {
    if (this.#program) this.#endProgram(undefined);
    this.#ktap.end(excused);
  }

  #isFrom({ group, parser, speaksPlainly }: Program, line: KtapLine): boolean {
    if (group.name === '' || line.kind === 'program') return false;
    if (line.kind !== 'result') return true;
    // On a console, a kernel message can come between a result and its `# `.
    return !line.name.startsWith('selftests: ') && (speaksPlainly || parser.#ktap.awaits(line));
  }

  #beginProgram(name: string, indent: number): Program {
    const document = this.#ktap.currentDocument();
    const group = document.openGroup(name, indent, name ? this.#log.takeOutput() : undefined);
    const emit: Emit = (event) => document.forward(event);
    this.#program = {
      document,
      group,
      parser: new ProgramParser(this.#log, emit, this.#depth + 1),
      speaksPlainly: false,
    };
    return this.#program;
  }

  #endProgram(verdict: ResultLine | undefined): void {
    const { document, group, parser } = this.#program as Program;
    this.#program = undefined;
    parser.end(verdict?.status === 'skipped');
    if (verdict?.status === 'skipped') {
      document.closeGroup({ ...verdict, remark: verdict.remark || (parser.skipReason ?? '') });
    } else if (verdict) {
      document.closeGroup(parser.hasBailedOut ? { ...verdict, status: 'failed' } : verdict);
    } else if (group.name || group.isAnnounced) {
      document.closeGroup();
    } else {
      // It was only a comment that looked like a plan or a version.
      document.groups.pop();
    }
  }
}
