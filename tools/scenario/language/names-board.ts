/** The number of a scenario's first `board` line. One that has any acts on real drivers, and is not for the model. */
export function namesBoard(text: string): number | undefined {
  const at = text.search(/^[ \t]*board[ \t]+[^\s#]/m);
  return at < 0 ? undefined : text.slice(0, at).split('\n').length;
}
