/** Thrown where Java's result cannot be reproduced exactly. The evaluator takes it for an unknown value. */
export class Inexact {
  /** A clause that follows "because". */
  readonly reason: string;

  constructor(reason: string) {
    this.reason = reason;
  }
}
