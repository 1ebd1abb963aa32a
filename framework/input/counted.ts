/** `1 cell`, `2 cells`, `2 entries`. */
export function counted(count: number, noun: string, plural = `${noun.replace(/y$/, 'ie')}s`): string {
  return `${count} ${count === 1 ? noun : plural}`;
}
