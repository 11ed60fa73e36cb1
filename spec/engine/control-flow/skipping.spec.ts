import { Attribute, DefinitionError, execute, flow, onlyIf, skip, Step, UseCase } from 'casework';
import { logged, oneStep } from '../composition/support/parts';

describe('skip', () => {
  it('is as returning nothing', async () => {
    @UseCase()
    class Price {
      @Attribute(Boolean) readonly member!: boolean;
      @Step() base() {
        return 100;
      }
      @Step() discount(price: number) {
        return this.member ? price - 10 : skip();
      }
    }
    expect([await execute(Price, { member: true }).unwrap(), await execute(Price, { member: false }).unwrap()]).toEqual(
      [90, 100],
    );
  });
});

describe('onlyIf', () => {
  const log: string[] = [];
  const Order = oneStep('Order', ({ gift }) => ({ wrap: gift === 'yes' }));
  const Wrap = logged(log, 'Wrap', (data) => ({ paper: data.colour }));

  it.each([
    ['a predicate', ({ wrap }: any, { open }: any) => wrap && open],
    ['an async predicate', async ({ wrap }: any, { open }: any) => wrap && open],
  ])('asks %s with the data so far and the context', async (_, predicate) => {
    const Checkout = flow([Order, onlyIf(predicate, [Wrap, { colour: 'red' }])]);
    expect(await execute(Checkout, { gift: 'yes' }, { open: true }).unwrap()).toEqual({ paper: 'red' });
    expect(log.splice(0)).toEqual(['Wrap']);

    const { value, transitions } = await execute(Checkout, { gift: 'no' }, { open: true });
    expect([value, log]).toEqual([{ wrap: false }, []]);
    expect(transitions.map(({ member, type }) => `${member} ${type}`)).toEqual(['run ok', 'Wrap skipped']);
  });

  it('takes nothing but a boolean for an answer', async () => {
    await expect(execute(onlyIf((() => 'false') as any, Wrap))).rejects.toThrow(
      /onlyIf\(Wrap\): the predicate returned .* must return a boolean/,
    );
  });

  it('says so when its arguments are the wrong way round', () => {
    expect(() => onlyIf(Wrap, (() => true) as any)).toThrow(DefinitionError);
  });
});
