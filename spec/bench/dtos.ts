// An existing DTO: by the two libraries called by hand, under `pipe`, and read by Casework itself.
import assert from 'node:assert/strict';
import { plainToInstance } from 'class-transformer';
import { validate } from 'class-validator';
import { execute, Input, PreCondition, Step, UseCase, type Class } from 'casework';
import { OrderDto } from './contenders/plain-stack';
import { figure, medians, table } from './measure';
import { invalidInput, wireInput } from './work';

@UseCase()
class Piped {
  @Input(OrderDto, { pipe: true }) readonly input!: OrderDto;
  @Step() take() {
    return this.input;
  }
}

@UseCase()
class PipedAndGuarded extends Piped {
  @PreCondition() allowed() {
    return true;
  }
}

@UseCase()
class Direct {
  @Input(OrderDto) readonly input!: OrderDto;
  @Step() take() {
    return this.input;
  }
}

async function byHand(input: unknown): Promise<object> {
  const order = plainToInstance(OrderDto, input);
  const errors = await validate(order, { whitelist: true });
  return errors.length > 0 ? errors : order;
}

export async function dtos(): Promise<void> {
  const useCases: Record<string, Class> = {
    pipe: Piped,
    'pipe, with a pre-condition': PipedAndGuarded,
    'no pipe': Direct,
  };
  const rows = [];
  for (const [title, input] of Object.entries({
    '2 objects': wireInput(2),
    '200 objects': wireInput(200),
    'invalid input': invalidInput,
  })) {
    const expected = await byHand(input);
    for (const useCase of Object.values(useCases)) {
      const { type, value } = await execute(useCase, input);
      if (Array.isArray(expected)) assert.equal(type, 'validationFailed');
      else assert.equal(JSON.stringify(value), JSON.stringify(expected));
    }
    const calls = Object.entries(useCases).map(([name, useCase]) => [name, () => execute(useCase, input)]);
    const { hand = NaN, ...others } = await medians<string>({
      hand: () => byHand(input),
      ...Object.fromEntries(calls),
    });
    rows.push([
      title,
      figure(hand),
      ...Object.values(others).map((time) => `${figure(time)} (${figure(time / hand)}x)`),
    ]);
  }
  table(
    'Microseconds a call with an existing DTO',
    ['Work', 'the two libraries by hand', ...Object.keys(useCases)],
    rows,
  );
}
