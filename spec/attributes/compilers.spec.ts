import { Attribute, DefinitionError, Kind, UseCase } from 'casework';
import { accepted, definesFields, Echo, emitsMetadata, faults, run, thrownBy, withAttribute } from './support';

function expectUnknowable(useCase, message) {
  const error = thrownBy(() => run(useCase, {}));
  expect(error).toBeInstanceOf(DefinitionError);
  expect(error.message).toMatch(message);
}

it('is compiled with the options that this run claims', () =>
  expect({ emitDecoratorMetadata: emitsMetadata, useDefineForClassFields: definesFields }).toEqual(
    globalThis.COMPILER_OPTIONS ?? { emitDecoratorMetadata: true, useDefineForClassFields: true },
  ));

describe('a type that is not named', () => {
  class Size {
    @Attribute(Number) width!: number;
  }

  @UseCase()
  class Annotated extends Echo {
    @Attribute() name!: string;
    @Attribute() count!: number;
    @Attribute() on!: boolean;
    @Attribute() at!: Date;
    @Attribute() big!: bigint;
    @Attribute({ optional: true }) size?: Size;
  }

  if (emitsMetadata) {
    it('comes from the emitted metadata', () => {
      const given = { name: 1, count: '2', on: 'false', at: '2024-03-10', big: '3', size: { width: '4' } };
      const { big, ...others } = accepted(Annotated, given);
      expect(others).toEqual({ name: '1', count: 2, on: false, at: new Date('2024-03-10'), size: { width: 4 } });
      expect(big === 3n).toBe(true);
    });
  } else {
    it('is a DefinitionError that lists each attribute and the fix', () =>
      expectUnknowable(Annotated, /Annotated\.name.*@Attribute\(String\)[^]*Annotated\.size/));
  }

  it('comes from a plain default or an initialiser', () => {
    @UseCase()
    class Defaults extends Echo {
      @Attribute() size = 20;
      @Attribute() on = false;
      @Attribute() tags = ['a'];
      @Attribute() since = new Date(0);
      @Attribute({ default: 'name' }) sort!: string;
      @Attribute({ default: [1] }) ids!: number[];
    }
    expect(accepted(Defaults, {})).toEqual({
      size: 20,
      on: false,
      tags: ['a'],
      since: new Date(0),
      sort: 'name',
      ids: [1],
    });
    expect(accepted(Defaults, { size: '5', on: 'on', tags: 1, since: '2024-03-10', sort: 2, ids: '3' })).toEqual({
      size: 5,
      on: true,
      tags: ['1'],
      since: new Date('2024-03-10'),
      sort: '2',
      ids: [3],
    });
  });

  it('is never guessed for a list, a union or an interface', () => {
    @UseCase()
    class List extends Echo {
      @Attribute() tags: string[] = [];
    }
    @UseCase()
    class Union extends Echo {
      @Attribute() id!: string | number;
    }
    @UseCase()
    class Shaped extends Echo {
      @Attribute() point!: { x: number };
    }
    expectUnknowable(List, /List\.tags.*@Attribute\(\[String\]\)/);
    expectUnknowable(Union, /Union\.id: its type cannot be known/);
    expectUnknowable(Shaped, /Shaped\.point.*Kind\.Object/);
  });
});

describe('a type that is named', () => {
  it('wins over the emitted one', () => {
    @UseCase()
    class Whole extends Echo {
      @Attribute(Kind.Integer) count!: number;
    }
    expect(faults(Whole, { count: 1.5 })).toEqual(['count:type']);
  });

  it.each([
    [Object, /Kind\.Object/],
    [Array, /Name the items/],
    [[], /\[Type\] for a list/],
    [[String, Number], /\[Type\] for a list/],
    ['string', /use a class, a Kind/],
    [{ Red: 'red' }, /Kind\.oneOf\(TheEnum\)/],
  ])('as %p is a DefinitionError', (type, message) => expectUnknowable(withAttribute(type), message));
});

describe('a subclass', () => {
  @UseCase()
  class Parent extends Echo {
    @Attribute(String, { trim: true }) name = 'nobody';
    @Attribute(Number, { default: 1 }) size!: number;
  }

  it('keeps an attribute whose field it declares again without a decorator', () => {
    @UseCase()
    class Child extends Parent {
      override name = 'child';
      override size!: number;
    }
    expect(accepted(Child, {})).toEqual({ name: 'child', size: 1 });
    expect(accepted(Child, { name: ' a ', size: '2' })).toEqual({ name: 'a', size: 2 });
    expect(accepted(Parent, {})).toEqual({ name: 'nobody', size: 1 });
  });
});
