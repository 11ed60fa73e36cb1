import { setTimeout as sleep } from 'node:timers/promises';
import { Attribute, failure, Kind, Step, UseCase } from 'casework';

/** The work of the tests that span processes. */
@UseCase()
export class Square {
  /** Lets a worker process stop in the middle of a job. */
  static hold: (n: number) => unknown = () => undefined;

  @Attribute(Kind.Integer) n!: number;

  @Step()
  async square() {
    await sleep(2);
    await Square.hold(this.n);
    return this.n % 10 === 0 ? failure('round', { n: this.n }) : { square: BigInt(this.n) ** 2n, pid: process.pid };
  }
}
