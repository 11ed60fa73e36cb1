import { Attribute, failure, Kind, PreCondition, Step, UseCase, type Call } from 'casework';
import { Min } from 'class-validator';

@UseCase()
export class Pay {
  @Attribute(Kind.Integer) @Min(1) cents!: number;
  @PreCondition() userRequired(_input: unknown, { userId }: { userId?: number }) {
    return userId !== undefined;
  }
  @Step() charge() {
    return this.cents > 100 ? failure('declined', { limit: 100 }) : { paid: this.cents };
  }
}

/** A use case whose one step is this function, and that counts its runs. */
export function doing(step: (call: Call, run: number) => unknown, options = {}) {
  @UseCase(options)
  class Work {
    static runs = 0;
    @Step() work(_input: unknown, _context: unknown, call: Call): any {
      return step(call, ++Work.runs);
    }
  }
  return Work;
}

export const raise = (error: unknown): never => {
  throw error;
};
