export function onlyOnABoard(): never {
  throw new Error('only a board answers this call: use board_test_suite(), and run it with --kernel TREE');
}
