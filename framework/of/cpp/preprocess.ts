/** The C preprocessor as the kernel's build runs it on a devicetree: `cpp -nostdinc -undef -D__DTS__ -x assembler-with-cpp`. */
import { InputError, type Place } from '../../input/input-error.ts';
import type { Includes } from '../source/includes.ts';
import { PlacedText } from '../source/placed-text.ts';
import { Conditionals } from './conditionals.ts';
import { Expander, type MacroScope } from './expander.ts';
import { Lexer, spell, type Token } from './lexer.ts';
import { fuses, macroName, readDefinition } from './macro.ts';

const PREDEFINED = ['__DTS__', '__ASSEMBLER__'];

interface OpenFile {
  readonly lexer: Lexer;
  readonly conditionals: Conditionals;
}

/** Obeys the directives of a file and of those that it includes, and gives the lines that are left. */
class LineReader {
  readonly #open: OpenFile[] = [];
  readonly #includeOnce = new Set<string>();

  constructor(
    readonly scope: MacroScope,
    readonly includes: Includes,
  ) {}

  enter(text: string, file: string): void {
    this.#open.push({ lexer: new Lexer(text, file), conditionals: new Conditionals(this.scope) });
  }

  nextLine(): Token[] | undefined {
    for (let file = this.#open.at(-1); file; file = this.#open.at(-1)) {
      const line = file.lexer.nextLine();
      if (!line) {
        file.conditionals.endOfFile();
        this.#open.pop();
      } else if (!this.#obey(line, file) && !file.conditionals.skipping) return line;
    }
    return undefined;
  }

  /** False for a line that is no directive, as `#address-cells = <1>;` is not. */
  #obey(line: readonly Token[], { lexer, conditionals }: OpenFile): boolean {
    if (line[0]?.text !== '#') return false;
    const { place } = line[0];
    const directive = line[1]?.text ?? '';
    const rest = line.slice(2);
    if (conditionals.handle(directive, rest, place) || conditionals.skipping) return true;
    switch (directive) {
      case 'define': {
        const macro = readDefinition(rest, place);
        this.scope.macros.set(macro.name, macro);
        return true;
      }
      case 'undef':
        this.scope.macros.delete(macroName(rest[0], place));
        return true;
      case 'include':
        this.#include(rest, lexer.file, place);
        return true;
      case 'pragma':
        if (rest[0]?.text === 'once') this.#includeOnce.add(lexer.file);
        return true;
      case 'error':
        throw new InputError(`#error ${spell(rest)}`, place);
      case 'line':
        return renumber(lexer, Expander.expand(this.scope, rest));
      default:
        return directive === '' || directive === 'warning' || renumber(lexer, line.slice(1));
    }
  }

  #include(operand: readonly Token[], from: string, place: Place): void {
    const isLiteral = /^["<]/.test(operand[0]?.text ?? '');
    const [, quoted, angled] =
      /^"([^"]+)"|^<([^>]+)>/.exec(spell(isLiteral ? operand : Expander.expand(this.scope, operand))) ?? [];
    const name = quoted ?? angled;
    if (name === undefined) throw new InputError('#include needs a "file" or a <file>', place);
    const file = this.includes.find(name, quoted ? [from] : [], place);
    const open = this.#open.map(({ lexer }) => lexer.file);
    if (!this.#includeOnce.has(file)) this.enter(this.includes.readText(file, open, place), file);
  }
}

/** `#line 12 "file"`, or the `# 12 "file"` of text that has been through cpp already. */
function renumber(lexer: Lexer, [number, file]: readonly Token[]): boolean {
  if (!number || !/^\d{1,9}$/.test(number.text)) return false;
  lexer.renumber(Number(number.text), file?.text.match(/^"(.+)"$/)?.[1]);
  return true;
}

/** A comment, an escape, a character, a predefined macro, or a `#` that does not start a name like `#clock-cells`. */
const WORK_FOR_CPP = /\/[/*]|[\\']|__|#(?!(?:address|size|clock|reset|dma|interrupt)-cells)/;
const LONGEST_PLAIN_TEXT = 10_000;

/** Most overlays in tests are short, and have nothing for the preprocessor to do. */
function isPlain(text: string): boolean {
  if (text.length > LONGEST_PLAIN_TEXT || WORK_FOR_CPP.test(text)) return false;
  return text.split('\n').every((line) => line.split('"').length % 2 === 1);
}

export function preprocess(text: string, file: string, defines: readonly string[], includes: Includes): PlacedText {
  if (defines.length === 0 && isPlain(text)) return PlacedText.ofFile(text, file);
  const scope: MacroScope = { macros: new Map(), active: new Set(), budget: includes.budget };
  for (const define of [...PREDEFINED, ...defines]) {
    const place = { file: `-D ${define}` };
    const line = define.includes('=') ? define.replace('=', ' ') : `${define} 1`;
    const macro = readDefinition(new Lexer(line, place.file).nextLine() ?? [], place);
    scope.macros.set(macro.name, macro);
  }
  const lines = new LineReader(scope, includes);
  lines.enter(text, file);
  const expander = new Expander(scope, () => lines.nextLine());
  const out = new PlacedText({ file, line: 1 });
  let previous: Token | undefined;
  for (let token = expander.next(); token; token = expander.next()) {
    const wouldFuse =
      !token.spaceBefore && previous && (previous.expanded || token.expanded) && fuses(previous.text, token.text);
    const gap = token.place === previous?.place ? ' ' : '\n';
    out.append(token.spaceBefore || wouldFuse ? gap + token.text : token.text, token.place);
    if (token.writtenAs) out.macros.set(out.length - token.text.length, token.writtenAs);
    previous = token;
  }
  return out;
}
