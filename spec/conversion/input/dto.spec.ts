import { Exclude, Expose, Transform, Type } from 'class-transformer';
import * as rules from 'class-validator';
import { Allow, IsArray, IsDate, IsEmail, IsInt, IsOptional, IsString, Min, ValidateNested } from 'class-validator';
import { DefinitionError } from 'casework';
import { accepted, emitsMetadata, faults, run, taking, thrownBy } from '../../attributes/support';

class Photo {
  @IsString() url!: string;
  @IsOptional() @Type(() => Number) @Min(1) width?: number;
}

describe('an existing DTO', () => {
  class CreateUser {
    @IsEmail() email!: string;
    @Type(() => Number) @IsInt() age!: number;
    @IsOptional() @Type(() => Date) @IsDate() born?: Date | null;
    @IsOptional() @Type(() => Boolean) active?: boolean;
    @IsOptional() @IsString() role = 'user';
    @Allow() extra: unknown;
    @Expose() note: unknown;
    @Transform(({ value }) => `${value}!`) shout: unknown;
    admin = false;

    greet() {
      return `Hello ${this.email}`;
    }
  }
  const Create = taking(CreateUser);
  const good = { email: 'a@example.com', age: '36' };

  it('is the input, as a frozen instance', () => {
    const input = accepted(Create, good);
    expect(input).toBeInstanceOf(CreateUser);
    expect(Object.isFrozen(input)).toBe(true);
    expect(input.greet()).toBe('Hello a@example.com');
  });

  it('takes the fields with a rule, @Expose, @Type or @Transform, and no others', () => {
    const extra = { any: ['thing'] };
    const input = accepted(Create, { ...good, extra, note: 1, shout: 'a', admin: true, greet: 1, other: 1 });
    expect({ ...input }).toStrictEqual({ ...good, age: 36, role: 'user', extra, note: 1, shout: 'a!', admin: false });
    expect(input.extra).toBe(extra);
    expect(faults(taking(CreateUser, { unknownKeys: 'reject' }), { ...good, admin: true })).toEqual(['admin:unknown']);
  });

  it('converts strictly where class-transformer would not', () => {
    expect(accepted(Create, { ...good, active: 'false', born: '' })).toEqual({
      ...good,
      age: 36,
      active: false,
      role: 'user',
      admin: false,
    });
    expect(faults(Create, { ...good, age: '', born: '2024-02-30' })).toEqual(['age:isInt', 'born:type']);
  });

  it('leaves absence and null to its own rules', () => {
    expect(faults(Create, {})).toEqual(['email:isEmail', 'age:isInt']);
    expect(faults(Create, { email: null, age: null })).toEqual(['email:isEmail', 'age:isInt']);
    expect(accepted(Create, { ...good, born: null, role: null })).toMatchObject({ born: null, role: null });
  });

  it('converts an emitted type, and passes an unknown one as it is', () => {
    class Paging {
      @IsInt() page!: number;
    }
    expect(faults(taking(Paging), { page: '2' })).toEqual(emitsMetadata ? [] : ['page:isInt']);
    expect(accepted(taking(Paging), { page: 2 })).toEqual({ page: 2 });
  });

  it('keeps a text that its rules ask for, whatever the field claims to be', () => {
    class Query {
      @rules.IsDateString() from!: Date;
      @rules.IsISO8601() to!: Date;
      @rules.IsNumberString() id!: number;
      @rules.IsBooleanString() all!: boolean;
    }
    const given = { from: '2024-03-10', to: '2024-03-11', id: '7', all: 'true' };
    expect(accepted(taking(Query), given)).toEqual(given);
  });

  it('validates a getter, and never fills it; fills a setter', () => {
    class Range {
      @Type(() => Number) from!: number;
      end = 0;
      @Type(() => Number) set to(value: number) {
        this.end = value;
      }
      @Min(0) get length(): number {
        return this.end - this.from;
      }
    }
    expect(accepted(taking(Range), { from: '1', to: '3', length: 9 }).length).toBe(2);
    expect(faults(taking(Range), { from: '3', to: '1' })).toEqual(['length:min']);
  });

  it('honours @Exclude on a field and on the class', () => {
    class Account {
      @Exclude() @IsOptional() admin?: boolean;
      @Exclude({ toPlainOnly: true }) @IsString() password!: string;
    }
    @Exclude()
    class Closed {
      @Expose() name!: string;
      @IsOptional() admin?: boolean;
    }
    expect(accepted(taking(Account), { admin: true, password: 'a' })).toEqual({ password: 'a' });
    expect(accepted(taking(Closed), { admin: true, name: 'a' })).toEqual({ name: 'a' });
  });

  it('takes an instance that a pipe has built, without changing it or transforming it again', () => {
    const built = Object.assign(new CreateUser(), { email: 'a@example.com', age: 36, shout: 'a!' });
    expect(accepted(Create, built).shout).toBe('a!');
    expect(Object.isFrozen(built)).toBe(false);
  });

  it('with no rules and no fields is valid', () => expect(accepted(taking(class Nothing {}), { a: 1 })).toEqual({}));
});

describe('nested DTOs', () => {
  class Album {
    @ValidateNested() @Type(() => Photo) cover!: Photo;
    @IsOptional() @IsArray() @ValidateNested({ each: true }) @Type(() => Photo) photos?: Photo[];
    @IsOptional() @IsInt({ each: true }) @Type(() => Number) ids?: number[];
  }
  const Create = taking(Album);

  it('are built and validated', () => {
    const input = accepted(Create, { cover: { url: 'a', x: 1 }, photos: [{ url: 'b', width: '2' }], ids: ['1', '2'] });
    expect(input).toEqual({ cover: { url: 'a' }, photos: [{ url: 'b', width: 2 }], ids: [1, 2] });
    expect([input.cover, input.photos[0]].map((each) => each.constructor)).toEqual([Photo, Photo]);
    expect(faults(Create, { cover: {}, photos: [{ url: 'a', width: 0 }, 'b'] })).toEqual([
      'cover.url:isString',
      'photos.0.width:min',
      'photos.1:type',
    ]);
  });

  it('count one value as a list of one, where a list is known to be wanted', () => {
    expect(accepted(Create, { photos: { url: 'a' } }).photos).toEqual([{ url: 'a' }]);
    expect(accepted(Create, { ids: '1' }).ids).toEqual(emitsMetadata ? [1] : 1);
  });

  it('may stand in lists of lists, as in class-transformer', () => {
    class Grid {
      @IsArray() @Type(() => Number) points!: number[][];
      @ValidateNested({ each: true }) @Type(() => Photo) pages!: Photo[][];
    }
    const input = accepted(taking(Grid), { points: [['1', '2'], [3]], pages: [[{ url: 'a' }]] });
    expect(input).toEqual({ points: [[1, 2], [3]], pages: [[{ url: 'a' }]] });
    expect(faults(taking(Grid), { points: [['x']], pages: [[{}]] })).toEqual([
      'points.0.0:type',
      'pages.0.0.url:isString',
    ]);
  });

  it('need @Type where no type is emitted, and say so', () => {
    class Untyped {
      @ValidateNested() photos!: Photo[];
    }
    const error = thrownBy(() => run(taking(Untyped), {}));
    expect(error).toBeInstanceOf(DefinitionError);
    expect(error.message).toMatch(/Untyped\.photos.*@Type\(\(\) => TheClass\)/);
  });

  // class-transformer itself knows of a Set or Map only from emitted metadata.
  if (emitsMetadata) {
    class Collections {
      @ValidateNested({ each: true }) @Type(() => Photo) byName!: Map<string, Photo>;
      @Type(() => Number) ids!: Set<number>;
    }

    it('fill a Set and a Map', () => {
      const input = accepted(taking(Collections), { byName: { a: { url: 'a', width: '2' } }, ids: ['1', 1, '2'] });
      expect(input.ids).toEqual(new Set([1, 2]));
      expect(input.byName).toEqual(new Map([['a', { url: 'a', width: 2 }]]));
      expect(input.byName.get('a')).toBeInstanceOf(Photo);
    });

    it('name the key or the item that is wrong', () => {
      expect(faults(taking(Collections), { byName: { a: {} }, ids: ['x'] })).toEqual([
        'byName.a.url:isString',
        'ids.0:type',
      ]);
      expect(faults(taking(Collections), { byName: 'a' })).toEqual(['byName:type']);
    });
  }
});

describe('a @Type that picks the class', () => {
  abstract class Pet {
    @IsString() name!: string;
  }
  class Cat extends Pet {
    @Type(() => Number) @Min(1) lives!: number;
  }
  class Dog extends Pet {
    @Type(() => Boolean) good!: boolean;
  }
  const subTypes = [
    { name: 'cat', value: Cat },
    { name: 'dog', value: Dog },
  ];
  const discriminator = { property: 'kind', subTypes };

  class Home {
    @IsArray() @ValidateNested({ each: true }) @Type(() => Pet, { discriminator }) pets!: Pet[];
    @ValidateNested() @Type(() => Object, { discriminator, keepDiscriminatorProperty: true }) best?: Cat | Dog;
  }
  const Move = taking(Home, { unknownKeys: 'reject' });
  const cat = Object.freeze({ kind: 'cat', name: 'Tom', lives: '9' });

  it("by a discriminator builds each subtype, and leaves the tag in the caller's object", () => {
    const { pets, best } = accepted(Move, { pets: [cat, { kind: 'dog', name: 'Rex', good: 'no' }], best: cat });
    expect([...pets, best].map((pet) => pet.constructor)).toEqual([Cat, Dog, Cat]);
    expect(pets).toEqual([
      { name: 'Tom', lives: 9 },
      { name: 'Rex', good: false },
    ]);
    expect(best.kind).toBe('cat');
  });

  it("applies the subtype's rules and keys", () =>
    expect(faults(Move, { pets: [{ ...cat, lives: 0, good: true }] })).toEqual([
      'pets.0.lives:min',
      'pets.0.good:unknown',
    ]));

  it('names the tags when none fits and there is no base class', () =>
    expect(run(Move, { pets: [], best: { kind: 'fish' } }).errors).toEqual([
      { path: 'best', code: 'type', message: 'best must have a kind of: cat, dog' },
    ]));

  it('by a function sees the object around the value', () => {
    class Visit {
      @IsString() kind!: string;
      @ValidateNested() @Type((help) => (help.object.kind === 'cat' ? Cat : Dog)) pet!: Cat | Dog;
    }
    expect(accepted(taking(Visit), { kind: 'cat', pet: cat }).pet).toBeInstanceOf(Cat);
    expect(accepted(taking(Visit), { kind: 'dog', pet: cat }).pet).toBeInstanceOf(Dog);
  });
});
