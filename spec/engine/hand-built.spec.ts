import { Engine, execute, explain, failure, PreCondition, Step, UseCase } from 'casework';
import { container, inject } from 'tsyringe';

class HasRole {
  constructor(private readonly role = 'member') {}

  satisfied(_input, { role }) {
    return role === this.role;
  }
}

/** No container can build it. */
class Label {
  readonly undone: unknown[] = [];

  constructor(private readonly text: string) {}

  execute() {
    return this.text;
  }
  undo(value) {
    this.undone.push(value);
  }
}

const strict = new Engine({ strict: true });
const endings = (useCase) =>
  Promise.all(['member', 'admin'].map(async (role) => (await strict.execute(useCase, {}, { role })).type));

class Acts {
  @Step() act() {}
}

describe('a field that the class fills itself', () => {
  @UseCase()
  class Named extends Acts {
    @PreCondition(HasRole) admin = new HasRole('admin');
  }
  @UseCase()
  class Unnamed extends Acts {
    @PreCondition() admin = new HasRole('admin');
  }
  @UseCase()
  class Literal extends Acts {
    @PreCondition() admin = { satisfied: (_input, { role }) => role === 'admin' };
  }
  @UseCase()
  class Injected extends Acts {
    @PreCondition() admin;

    constructor(@inject('policies') policies) {
      super();
      this.admin = policies.admin;
    }
  }
  @UseCase()
  class Assigned extends Acts {
    @PreCondition() admin!: HasRole;

    constructor() {
      super();
      Object.assign(this, { admin: new HasRole('admin') });
    }
  }
  @UseCase()
  class Empty extends Acts {
    @PreCondition() admin: HasRole = undefined;
  }
  @UseCase()
  class Overridden extends Empty {
    override admin = new HasRole('admin');
  }
  container.register('policies', { useValue: { admin: new HasRole('admin') } });

  it.each([Named, Unnamed, Literal, Injected, Assigned, Overridden])('is what runs, in %p', async (useCase) => {
    strict.verify([useCase]);
    expect(await endings(useCase)).toEqual(['admin', 'ok']);
  });

  it('is filled by the container only while it is empty', async () => {
    expect(await endings(Empty)).toEqual(['ok', 'admin']);
    expect([Empty, Named].map((each) => explain(each).classes.collaborators)).toEqual([[HasRole], []]);
    expect(explain(Unnamed).preConditions).toEqual([{ name: 'admin', class: 'HasRole' }]);
  });

  it('may be a command, whose undo runs too', async () => {
    const label = new Label('urgent');
    @UseCase()
    class Tag {
      @Step(Label) label = label;
      @Step() refuse(text) {
        return failure('refused', text);
      }
    }
    strict.verify([Tag]);
    expect([(await execute(Tag)).value, label.undone]).toEqual(['urgent', ['urgent']]);
  });

  it.each([[{}], [() => true], [false]])('is refused when it holds %p', async (held) => {
    @UseCase()
    class Wrong extends Acts {
      @PreCondition(HasRole) admin: any = held;
    }
    expect(() => strict.verify([Wrong])).toThrow(/Wrong\.admin holds .* no satisfied\(\)/);
    await expect(execute(Wrong)).rejects.toThrow(/Wrong\.admin holds .* no satisfied\(\)/);
  });
});
