// Stands in for string-width in the bundle. yargs uses it only to lay out help, which is plain ASCII, and the real one
// builds Unicode tables at every start.
export default (text: string): number => text.length;
