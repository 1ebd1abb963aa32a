/** The tests run the built command, so it must never be older than the source. */
export default async function buildFirst() {
  await import('../../scripts/build.ts');
}
