// What the other cases inherit and import.
import { PreCondition, Step, UseCase } from 'casework';

export { Step as Stage, UseCase as Operation } from 'casework';

export abstract class Guarded {
  @PreCondition() userRequired() { return true; }
  ownerRequired() { return true; }
}

export abstract class Loads {
  @Step() load() { return { id: 1 }; }
  protected helper() { return 1; }
}

export class ConcreteParent {
  @Step() first() {}
}

@UseCase()
export class FaultyParent {
  // reported: FaultyParent.forgotten is public
  forgotten() { return true; }
  @Step() run() {}
}

/** As a class from a package is seen: with no decorators. */
export declare class Compiled {
  check(): boolean;
  load(): { id: number };
}
