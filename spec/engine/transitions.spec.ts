import { Attribute, Engine, executeSync, failure, PreCondition, Step, success, UseCase, Validate } from 'casework';

class Ship {
  execute({ total }) {
    return total > 20 ? failure('tooDear', total) : success('shipped');
  }
}

@UseCase({ safe: true })
class Order {
  @Attribute() quantity!: number;
  @PreCondition() open(_input, { closed }) {
    return !closed;
  }
  @Step() price() {
    if (this.quantity < 0) throw new RangeError('negative');
    return { total: this.quantity * 10 };
  }
  @Step() log() {}
  @Validate(({ total }) => (total === 0 ? [{ path: 'total', code: 'empty', message: 'is empty' }] : []))
  @Step()
  ship!: Ship;
}

const path = (input, context?) =>
  executeSync(Order, input, context).transitions.map(({ member, status, type }) => `${member} ${status} ${type}`);

describe('transitions', () => {
  it('have an entry for each step that ran, and none for a pre-condition that passed', () => {
    const common = {
      useCase: Order,
      status: 'success',
      type: 'ok',
      input: { total: 10 },
      available: ['quantity', 'total'],
    };
    expect(executeSync(Order, { quantity: '1' }).transitions).toEqual([
      { ...common, member: 'price', input: { quantity: 1 }, value: { total: 10 }, available: ['quantity'] },
      { ...common, member: 'log', value: undefined },
      { ...common, member: 'ship', type: 'shipped', value: { shipped: true } },
    ]);
  });

  it('end with what ended the call', () => {
    const before = ['price success ok', 'log success ok'];
    expect(path({ quantity: 3 })).toEqual([...before, 'ship failure tooDear']);
    expect(path({ quantity: 0 })).toEqual([...before, 'ship failure validationFailed']);
    expect(path({ quantity: -1 })).toEqual(['price failure exception']);
    expect(path({ quantity: 'x' })).toEqual(['input failure validationFailed']);
    expect(path({ quantity: 1 }, { closed: true })).toEqual(['open preConditionFailed open']);
  });

  it('can be read when a pre-condition refused bad input', () => {
    const [{ input }] = executeSync(Order, { quantity: 'x' }, { closed: true }).transitions;
    expect(JSON.stringify(input)).toBe('{"quantity":"x"}');
  });

  it('are empty on an engine that has them off, which changes nothing else', () => {
    const outcome = new Engine({ transitions: false }).executeSync(Order, { quantity: 3 });
    expect(outcome).toMatchObject({ transitions: [], type: 'tooDear', value: 30, useCase: Order, member: 'ship' });
  });
});
