import { executeSync, PreCondition, Step, UseCase } from 'casework';

@UseCase({ safe: true })
export class Scripted {
  @PreCondition() allowed({ allow = () => true }) {
    return allow();
  }

  @Step() act({ act }) {
    return act();
  }
}

/** The outcome of a real call whose one step returns this. */
export const endWith = (returned): any => executeSync(Scripted, { act: () => returned });

export const refused = (): any => executeSync(Scripted, { allow: () => false });

export const raise = (error) => () => {
  throw error;
};

export const brokenStep = (error): any => executeSync(Scripted, { act: raise(error) });

export const brokenPreCondition = (error): any => executeSync(Scripted, { allow: raise(error) });
