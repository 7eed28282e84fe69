/** Unwinds the walk through the steps. The errors themselves are in the state. */
export class Halt extends Error {
  constructor(readonly why: 'rejected' | 'blocked') {
    super(why);
  }
}
