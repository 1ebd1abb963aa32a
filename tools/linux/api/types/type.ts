import type { Session, Word } from '../session.ts';

/** How a value of the API crosses to C and back. */
export interface Type<T = unknown> {
  readonly isPointer: boolean;
  /** What a callback of this type gives the kernel when it throws. 0 if left out. */
  readonly failure?: Word;
  toC(session: Session, value: T): Word;
  fromC(session: Session, word: Word): T;
  /** After a call, for an argument through which C may have written. */
  readBack?(session: Session, word: Word, value: T): void;
  /** After a callback, for an argument that it may have changed. */
  writeBack?(session: Session, word: Word, value: T): void;
}

/** A pointer that only the test ever gives. */
export function given<T>(toC: Type<T>['toC'], more?: Pick<Type<T>, 'readBack'>): Type<T | null | undefined> {
  return {
    isPointer: true,
    toC: (session, value) => (value === null || value === undefined ? 0n : toC(session, value)),
    fromC() {
      throw new Error('the kernel gave a value of a kind that only a test gives');
    },
    readBack: (session, word, value) => void (value && more?.readBack?.(session, word, value)),
  };
}
