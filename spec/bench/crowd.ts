// The other classes of a large application.
import { Attribute, execute, Kind, PreCondition, Step, UseCase } from 'casework';
import { IsEmail, IsInt, Length, Min } from 'class-validator';

export function loadOtherClasses(): void {
  for (let index = 0; index < 500; index++) {
    class Other {}
    for (const rule of [IsEmail(), Length(1, 64), IsInt(), Min(0)]) rule(Other.prototype, `field${index}`);
  }
}

/** Once many use cases have run, V8 can no longer fit the engine's code to one of them. */
export async function runOtherUseCases(): Promise<void> {
  const calls = Array.from({ length: 50 }, (_, index) => {
    const [text, list, condition, step] = ['text', 'list', 'condition', 'step'].map((name) => name + index) as [
      string,
      string,
      string,
      string,
    ];
    const decorate = (type: any, key: string, ...decorators: any[]) =>
      decorators.forEach((each) => each(type.prototype, key));
    class Line {}
    class Other {}
    Object.assign(Other.prototype, { [condition]: () => true, [step]: () => ({ [step]: index }) });
    decorate(Line, text, Attribute(Kind.Integer), Min(0));
    decorate(Other, text, Attribute(String), Length(1, 64));
    decorate(Other, list, Attribute([Line]));
    decorate(Other, condition, PreCondition());
    decorate(Other, step, Step());
    UseCase()(Other);
    const input = { [text]: 'text', [list]: [{ [text]: '1' }] };
    return () => execute(Other, input).unwrap();
  });
  for (let round = 0; round < 1000; round++) for (const call of calls) await call();
}
