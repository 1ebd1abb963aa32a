import { inspect } from 'node:util';

const CONTEXT_LINES = 2;
const LONGEST_DIFF = 200;
/** Matching up two runs of lines takes memory for their product. Past this, one simply replaces the other. */
const MOST_PAIRS = 4_000_000;

function linesOf(value: unknown): string[] {
  const text = inspect(value, {
    depth: 100,
    compact: false,
    sorted: true,
    maxArrayLength: null,
    maxStringLength: null,
  });
  return text.split('\n').map((line) => line.replace(/,$/, ''));
}

const marked = (mark: string, lines: readonly string[]): string[] => lines.map((line) => `${mark} ${line}`);

/** Keeps the longest run of lines, in order, that both sides have. */
function matchUp(left: readonly string[], right: readonly string[]): string[] {
  if (left.length * right.length > MOST_PAIRS) return [...marked('-', left), ...marked('+', right)];
  const width = right.length + 1;
  const table = new Uint32Array((left.length + 1) * width);
  const shared = (l: number, r: number): number => table[l * width + r] ?? 0;
  for (let l = left.length - 1; l >= 0; l--) {
    for (let r = right.length - 1; r >= 0; r--) {
      table[l * width + r] =
        left[l] === right[r] ? shared(l + 1, r + 1) + 1 : Math.max(shared(l + 1, r), shared(l, r + 1));
    }
  }
  const lines: string[] = [];
  for (let l = 0, r = 0; l < left.length || r < right.length; ) {
    if (left[l] === right[r]) {
      lines.push(`  ${left[l++]}`);
      r++;
    } else if (r === right.length || (l < left.length && shared(l + 1, r) >= shared(l, r + 1)))
      lines.push(`- ${left[l++]}`);
    else lines.push(`+ ${right[r++]}`);
  }
  return lines;
}

/** Every line of both, marked with `-` if only the left has it and `+` if only the right does. */
export function diffLines(left: readonly string[], right: readonly string[]): string[] {
  const shorter = Math.min(left.length, right.length);
  let head = 0;
  while (head < shorter && left[head] === right[head]) head++;
  let tail = 0;
  while (head + tail < shorter && left.at(-1 - tail) === right.at(-1 - tail)) tail++;
  return [
    ...marked(' ', left.slice(0, head)),
    ...matchUp(left.slice(head, left.length - tail), right.slice(head, right.length - tail)),
    ...marked(' ', left.slice(left.length - tail)),
  ];
}

/** The lines in which two values print differently, with a few around each. Empty if they print alike. */
export function diffValues(left: unknown, right: unknown): string[] {
  const lines = diffLines(linesOf(left), linesOf(right));
  const isShown = lines.map((_, index) =>
    lines.slice(Math.max(0, index - CONTEXT_LINES), index + CONTEXT_LINES + 1).some((line) => !line.startsWith(' ')),
  );
  if (!isShown.includes(true)) return [];
  const shown = lines.flatMap((line, index) => (isShown[index] ? line : isShown[index - 1] === false ? [] : '  ...'));
  const cut = shown.splice(LONGEST_DIFF).length;
  return cut > 0 ? [...shown, `  ... and ${cut} more lines`] : shown;
}
