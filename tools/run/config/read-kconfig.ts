import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { didYouMean } from '../../../framework/input/did-you-mean.ts';
import { InputError, type Place } from '../../../framework/input/input-error.ts';
import { readText } from '../../io/read-file.ts';
import { allOf, type Expression, parseExpression, parseOperand } from './expression.ts';
import { MAX_NESTING } from './limits.ts';
import { excerpt, LineReader } from './line-reader.ts';
import type { Conditional, Demand, Kconfig, Option, OptionType } from './option.ts';
import { Tokens } from './tokens.ts';

/** A `config`, `menu`, `if` or `comment`. A `depends on` also binds the properties written above it. */
interface Entry {
  readonly keyword: string;
  readonly place: Place;
  readonly dependencies: Expression[];
  /** All of them as one expression, which its properties share so that it is worked out once. */
  readonly dependency: Expression;
  /** The `visible if` of the menus around it, which hide prompts and nothing else. */
  readonly visibility: Expression[];
  readonly option?: Option;
}

/** A line that sets one of the kernel's macros, or only calls one. */
const VARIABLE = /^\s*([\w-]+\s*[:+]?=|\$\()/;

function emptyOption(name: string, { place }: Tokens): Option {
  return { name, place, type: undefined, dependencies: [], prompts: [], defaults: [], ranges: [] };
}

/** Reads one file's statements into a `Kconfig`. */
class KconfigFile {
  readonly #kconfig: Kconfig;
  /** The files that led to this one, the outermost first and this one last. */
  readonly #trail: readonly string[];
  readonly #lines: LineReader;
  /** The open `menu` and `if` blocks. The first `#inherited` of them belong to the files that led here. */
  readonly #blocks: Entry[];
  readonly #inherited: number;
  /** The kernel's own files are only looked through, so they may hold what the solver could not work out. */
  readonly #isKernels: boolean;
  #entry: Entry | undefined;

  readonly #statements: Readonly<Record<string, (tokens: Tokens) => unknown>> = {
    config: (tokens) => this.#declare(tokens),
    menuconfig: (tokens) => this.#declare(tokens),
    mainmenu: (tokens) => tokens.string('a title'),
    comment: (tokens) => [tokens.string('a comment'), this.#begin('comment', tokens)],
    menu: (tokens) => [tokens.string('a title'), this.#open('menu', tokens)],
    endmenu: (tokens) => this.#close('menu', tokens),
    if: (tokens) => this.#open('if', tokens).dependencies.push(parseExpression(tokens)),
    endif: (tokens) => this.#close('if', tokens),
    source: (tokens) => this.#source(tokens),
    choice: (tokens) => tokens.fail('"choice" blocks are not supported'),
    bool: (tokens) => this.#type('bool', tokens),
    tristate: (tokens) => this.#type('tristate', tokens),
    int: (tokens) => this.#type('int', tokens),
    hex: (tokens) => this.#type('hex', tokens),
    string: (tokens) => this.#type('string', tokens),
    def_bool: (tokens) => [this.#default(tokens), this.#type('bool', tokens)],
    def_tristate: (tokens) => [this.#default(tokens), this.#type('tristate', tokens)],
    prompt: (tokens) => this.#prompt(tokens),
    default: (tokens) => this.#default(tokens),
    range: (tokens) => this.#range(tokens),
    select: (tokens) => this.#demand(this.#kconfig.selects, tokens),
    imply: (tokens) => this.#demand(this.#kconfig.implies, tokens),
    depends: (tokens) => this.#depend(tokens),
    visible: (tokens) => [tokens.expect('if'), this.#current(tokens).visibility.push(parseExpression(tokens))],
    help: () => this.#skipHelp(),
    '---help---': () => this.#skipHelp(),
  };

  readonly #kernelStatements: Readonly<Record<string, (tokens: Tokens) => unknown>> = {
    source: (tokens) => tokens.string('a file name'),
    choice: (tokens) => this.#open('choice', tokens, emptyOption(tokens.peek() ? tokens.word('a name') : '', tokens)),
    endchoice: (tokens) => this.#close('choice', tokens),
    optional() {},
    modules() {},
    transitional() {},
  };

  constructor(
    kconfig: Kconfig,
    file: string,
    trail: readonly string[] = [],
    blocks: Entry[] = [],
    kernelText?: string,
  ) {
    this.#isKernels = kernelText !== undefined;
    this.#kconfig = kconfig;
    this.#trail = [...trail, file];
    this.#lines = new LineReader(kernelText ?? readText(file), file);
    this.#blocks = blocks;
    this.#inherited = blocks.length;
    kconfig.files.add(resolve(file));
  }

  read(): void {
    const statements = { ...this.#statements, ...(this.#isKernels && this.#kernelStatements) };
    for (let line = this.#lines.nextJoined(); line; line = this.#lines.nextJoined()) {
      const tokens: Tokens = new Tokens(line, this.#isKernels);
      if (tokens.peek() === undefined || (this.#isKernels && VARIABLE.test(line.text))) continue;
      const keyword = tokens.word('a Kconfig keyword');
      if (!Object.hasOwn(statements, keyword)) {
        tokens.fail(`"${excerpt(keyword)}" is no Kconfig keyword${didYouMean(keyword, Object.keys(statements))}`);
      }
      statements[keyword]?.(tokens);
      tokens.end();
    }
    const open = this.#blocks[this.#inherited];
    if (open) throw new InputError(`this "${open.keyword}" has no "end${open.keyword}"`, open.place);
  }

  #begin(keyword: string, { place }: Tokens, option?: Option): Entry {
    const outer = this.#blocks.at(-1);
    const dependencies = outer ? [outer.dependency] : [];
    const visibility = [...(outer?.visibility ?? [])];
    this.#entry = { keyword, place, dependencies, dependency: allOf(dependencies), visibility, option };
    return this.#entry;
  }

  #open(keyword: string, tokens: Tokens, option?: Option): Entry {
    if (this.#blocks.length >= MAX_NESTING) tokens.fail(`blocks nest deeper than the limit of ${MAX_NESTING}`);
    const block = this.#begin(keyword, tokens, option);
    this.#blocks.push(block);
    return block;
  }

  #close(keyword: string, tokens: Tokens): void {
    if (this.#blocks.length === this.#inherited || this.#blocks.pop()?.keyword !== keyword) {
      tokens.fail(`"end${keyword}" closes no "${keyword}"`);
    }
    this.#entry = undefined;
  }

  #source(tokens: Tokens): void {
    const name = tokens.string('a file name');
    const places = isAbsolute(name) ? [name] : this.#trail.map((file) => join(dirname(file), name));
    const file = places.find((path) => existsSync(path)) ?? tokens.fail(`there is no file "${excerpt(name)}"`);
    if (this.#trail.some((outer) => resolve(outer) === resolve(file))) tokens.fail(`${file} ends up sourcing itself`);
    if (this.#trail.length > MAX_NESTING) tokens.fail(`files nest deeper than the limit of ${MAX_NESTING}`);
    if (!this.#kconfig.files.has(resolve(file))) new KconfigFile(this.#kconfig, file, this.#trail, this.#blocks).read();
    this.#entry = undefined;
  }

  #declare(tokens: Tokens): void {
    const name = tokens.word("an option's name");
    const option = this.#kconfig.options.get(name) ?? emptyOption(name, tokens);
    this.#kconfig.options.set(name, option);
    option.dependencies.push(this.#begin('config', tokens, option).dependency);
  }

  #current(tokens: Tokens): Entry {
    return this.#entry ?? tokens.fail('this line must follow a "config" or a "menu"');
  }

  #option(tokens: Tokens): Option {
    return this.#entry?.option ?? tokens.fail('this line must follow a "config"');
  }

  #condition(tokens: Tokens): Conditional {
    const { dependency } = this.#current(tokens);
    const own = tokens.accept('if') ? parseExpression(tokens) : undefined;
    return { when: own ? allOf([dependency, own]) : dependency, own };
  }

  /** `depends on A if B` holds where B does not. */
  #depend(tokens: Tokens): void {
    tokens.expect('on');
    const needed = parseExpression(tokens);
    const term = tokens.accept('if') && parseExpression(tokens);
    this.#current(tokens).dependencies.push(term ? { kind: '||', terms: [{ kind: 'not', term }, needed] } : needed);
  }

  #type(type: OptionType, tokens: Tokens): void {
    const option = this.#option(tokens);
    option.type ??= type;
    if (option.type !== type) tokens.fail(`${option.name} is already declared as ${option.type}`);
    if (tokens.atString()) this.#prompt(tokens);
  }

  #prompt(tokens: Tokens): void {
    const { prompts } = this.#option(tokens);
    tokens.string('a prompt');
    prompts.push({ when: allOf([this.#condition(tokens).when, ...this.#current(tokens).visibility]) });
  }

  #default(tokens: Tokens): void {
    this.#option(tokens).defaults.push({ value: parseExpression(tokens), ...this.#condition(tokens) });
  }

  #range(tokens: Tokens): void {
    const { ranges } = this.#option(tokens);
    ranges.push({ low: parseOperand(tokens), high: parseOperand(tokens), ...this.#condition(tokens) });
  }

  #demand(demands: Map<string, Demand[]>, tokens: Tokens): void {
    const by = this.#option(tokens).name;
    const target = tokens.word("an option's name");
    if (!demands.has(target)) demands.set(target, []);
    demands.get(target)?.push({ by, place: tokens.place, ...this.#condition(tokens) });
  }

  /** Help runs on until a line is indented less than its first. */
  #skipHelp(): void {
    let margin: number | undefined;
    for (let text = this.#lines.peek(); text !== undefined; text = this.#lines.peek()) {
      if (text.trim() !== '') {
        const indent = indentOf(text);
        margin ??= Math.max(indent, 1);
        if (indent < margin) return;
      }
      this.#lines.next();
    }
  }
}

function indentOf(text: string): number {
  let columns = 0;
  for (const character of text.slice(0, text.search(/\S/))) columns += character === '\t' ? 8 - (columns % 8) : 1;
  return columns;
}

/** Adds the options that `file`, and what it sources, declare. A file is read once, however often it is named. */
export function readKconfig(kconfig: Kconfig, file: string): void {
  if (!kconfig.files.has(resolve(file))) new KconfigFile(kconfig, file).read();
  for (const { name, type, place } of kconfig.options.values()) {
    if (!type) throw new InputError(`${name} needs a type: bool, tristate, int, hex or string`, place);
  }
}

/** Adds the options of one of the kernel's own files, without those that it sources. */
export function readKernelKconfig(kconfig: Kconfig, file: string, text: string): void {
  new KconfigFile(kconfig, file, [], [], text).read();
}
