import 'reflect-metadata';
import { IsNotEmpty, IsOptional, MaxLength, MinLength } from 'class-validator';
import { container, inject } from 'tsyringe';
import { Attribute, executeSync, explain, Input, PreCondition, Step, UseCase, Validate } from 'casework';

const note = (name) => (_value, log) => void log.push(name);

@UseCase({ name: 'Publishing', safe: true, unknownKeys: 'reject' })
class Parent {
  @Attribute({ trim: true }) @MinLength(3) title!: string;
  @Attribute({ default: 'draft', secret: true }) state!: string;

  @PreCondition() signedIn(_input, log) {
    return log.push('signedIn') > 0;
  }

  @Validate(note('validator'))
  @Step({ builder: (input, log) => (log.push('builder'), input) })
  save(_input, log) {
    log.push('save');
  }

  @Step() notify(_input, log) {
    log.push('notify');
    return { title: this.title, state: this.state };
  }
}

const trace = (useCase, input: object = { title: 'Hello' }) => {
  const log = [];
  executeSync(useCase, input, log).unwrap();
  return log.join(' ');
};
const codes = (useCase, input) => executeSync(useCase, input, []).value.errors?.map(({ code }) => code);
const asDefined = JSON.stringify(explain(Parent));

describe('a subclass', () => {
  it("inherits members with their options, the parent's first", () => {
    @UseCase()
    class Child extends Parent {
      @Step() index(_value, log) {
        log.push('index');
      }
      @PreCondition() editor(_input, log) {
        return log.push('editor') > 0;
      }
      @Attribute({ optional: true }) tag?: string;
    }
    expect(trace(Child)).toBe('signedIn editor builder validator save notify index');
    expect(explain(Child).attributes.map(({ name }) => name)).toEqual(['title', 'state', 'tag']);
    const outcome = executeSync(Child, { title: ' Hello ' }, []);
    expect(outcome).toMatchObject({
      useCase: Child,
      value: { title: 'Hello', state: 'draft' },
      secretNames: ['state'],
    });
    expect(codes(Child, { title: 'Hi' })).toEqual(['minLength']);
  });

  it('inherits the options of @UseCase but for the name, and may set its own', () => {
    @UseCase()
    class Child extends Parent {}
    @UseCase({ safe: false })
    class Grandchild extends Child {}
    expect(explain(Child)).toMatchObject({ name: 'Child', safe: true, unknownKeys: 'reject' });
    expect(explain(Grandchild)).toMatchObject({ name: 'Grandchild', safe: false, unknownKeys: 'reject' });
  });

  it('replaces a step that it decorates again, in place and with its validators', () => {
    @UseCase()
    class Child extends Parent {
      @Step() override save(_input, log) {
        log.push('own');
      }
    }
    expect(trace(Child)).toBe('signedIn own notify');
  });

  it('keeps the builder and the validators of a step that it only overrides', () => {
    @UseCase()
    class Child extends Parent {
      override save(input, log) {
        log.push('own');
        super.save(input, log);
      }
    }
    expect(trace(Child)).toBe('signedIn builder validator own save notify');
  });

  it('replaces an attribute that it decorates again, with its options and rules', () => {
    @UseCase()
    class Child extends Parent {
      @Attribute() @MaxLength(4) override title!: string;
    }
    @UseCase()
    class Bare extends Parent {
      @Attribute() override title!: string;
    }
    expect(executeSync(Child, { title: ' a' }, []).value).toMatchObject({ title: ' a' });
    expect(codes(Child, { title: 'Hello' })).toEqual(['maxLength']);
    expect(codes(Bare, { title: 'a' })).toBeUndefined();
    expect(explain(Child).attributes.map(({ name }) => name)).toEqual(['title', 'state']);
  });

  it('keeps the rules of an attribute that it only gives an initialiser', () => {
    @UseCase()
    class Child extends Parent {
      override title = 'Untitled';
    }
    expect(executeSync(Child, {}, []).value).toMatchObject({ title: 'Untitled' });
    expect(codes(Child, { title: 'Hi' })).toEqual(['minLength']);
  });

  it("keeps a parent's @IsOptional on a field of a DTO that it decorates again, as class-validator does", () => {
    class Draft {
      @IsOptional() title?: string;
    }
    class Final extends Draft {
      @IsNotEmpty() override title!: string;
    }
    @UseCase()
    class Publish {
      @Input() input!: Final;
      @Step() publish() {}
    }
    expect(executeSync(Publish, {}).type).toBe('ok');
    expect(executeSync(Publish, { title: '' }).value).toMatchObject({ errors: [{ path: 'title', code: 'isNotEmpty' }] });
  });

  it('inherits from an abstract class that is no use case itself', () => {
    abstract class Guarded {
      @PreCondition() adminRequired(_input, { admin }) {
        return admin === true;
      }
    }
    @UseCase()
    class Purge extends Guarded {
      @Step() purge() {}
    }
    expect(executeSync(Purge, {}, {}).type).toBe('adminRequired');
  });

  it('gets the dependencies of a constructor that it inherits, tokens included', () => {
    class Clock {}
    abstract class Stamp {
      constructor(
        private clock: Clock,
        @inject('zone') private zone: string,
      ) {}
      @Step() stamp() {
        return [this.clock, this.zone];
      }
    }
    @UseCase()
    class Child extends Stamp {
      @Attribute({ optional: true }) label?: string;
    }
    const options = { container: container.createChildContainer().register('zone', { useValue: 'UTC' }) };
    expect(executeSync(Child, {}, {}, options).value).toEqual([expect.any(Clock), 'UTC']);
  });

  it('never changes the parent', () => {
    @UseCase({ safe: false })
    class Child extends Parent {
      @Attribute({ optional: true }) @MaxLength(1) override state!: string;
      @Validate(note('other')) @Step() override save() {}
      @Step() more() {}
    }
    @UseCase({ name: 'Publishing' })
    class Sibling extends Parent {}
    expect(trace(Child)).toBe('signedIn other notify');
    expect(JSON.stringify(explain(Sibling))).toBe(asDefined);
    expect(trace(Parent)).toBe('signedIn builder validator save notify');
    expect(executeSync(Parent, { title: 'Hello' }, []).toJSON().value).toEqual({ title: 'Hello' });
  });
});
