type Given = string | string[];

/** A flag that is given twice takes its last value, as in kunit.py. */
export function lastOf(given: Given): string {
  return Array.isArray(given) ? (given.at(-1) ?? '') : given;
}

/** A flag that takes one value, and one that takes a value each time it is given. */
export const TEXT = { type: 'string', requiresArg: true, coerce: lastOf } as const;
export const LIST = { type: 'string', requiresArg: true, array: true } as const;

function numberFlag(flag: string, wanted: string, accepts: (value: number) => boolean): (given: Given) => number {
  return (given) => {
    const text = String(lastOf(given));
    if (!/^\d*\.?\d+$/.test(text) || !accepts(Number(text)))
      throw new Error(`--${flag} needs ${wanted}, not "${text}"`);
    return Number(text);
  };
}

export const wholeNumber = (flag: string): ((given: Given) => number) =>
  numberFlag(flag, 'a whole number above 0', (value) => Number.isInteger(value) && value > 0);

export const seconds = (flag: string): ((given: Given) => number) =>
  numberFlag(flag, 'a number of seconds', () => true);

export const percentage = (flag: string): ((given: Given) => number) =>
  numberFlag(flag, 'a percentage from 0 to 100', (value) => value <= 100);
