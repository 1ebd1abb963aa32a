const MOST_REMEMBERED = 50_000;

/** A reader that does its work once for each word. Recordings say `orphan=false` and `24MHz` thousands of times. */
export function remembering<T>(reader: (word: string) => T): (word: string) => T {
  const known = new Map<string, T>();
  return (word) => {
    let value = known.get(word);
    if (value === undefined) {
      value = reader(word);
      if (known.size === MOST_REMEMBERED) known.clear();
      known.set(word, value);
    }
    return value;
  };
}
