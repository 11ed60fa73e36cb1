import {
  all,
  Attribute,
  Engine,
  execute,
  executeSync,
  failure,
  finish,
  firstOf,
  flow,
  PreCondition,
  Step,
  toMermaid,
  UseCase,
  Validate,
} from 'casework';

/** A use case whose members do what the context's script says, one word for each call of a member. */
function scripted(name) {
  const act = ({ script }) => {
    const word = script.shift();
    if (word === 'throw') throw new Error('boom');
    return word === 'fail' ? failure('no') : word === 'finish' ? finish('early') : word;
  };
  @UseCase({ name })
  class Scripted {
    @PreCondition() allowed(_input, context) {
      return act(context) !== 'refuse';
    }
    @Step() one(_input, context) {
      return act(context);
    }
    @Step() two(_input, context) {
      return act(context);
    }
  }
  return Scripted;
}
const [A, B] = [scripted('A'), scripted('B')];

/** Reads a diagram back. A box is named by its label, after the count of its frame: `2:one`. */
function read(diagram) {
  const names = new Map();
  let frames = 0;
  for (const [, frame, id, label] of diagram.matchAll(/^ *(subgraph )?(\w+) ?[[({/]+"(.*)"/gm)) {
    if (frame) names.set(id, `${++frames}:${label}`);
    else names.set(id, `${/^n/.test(id) && frames ? `${frames}:` : ''}${label.replaceAll('<br>', '/')}`);
  }
  const marked = (mark) => new RegExp(`class (.*) ${mark}`).exec(diagram)?.[1].split(',') ?? [];
  const arrows = (arrow) =>
    [...diagram.matchAll(new RegExp(`(\\w+) ${arrow}\\S* (\\w+)`, 'g'))].map(
      ([, a, b]) => `${names.get(a)} > ${names.get(b)}`,
    );
  const [taken, failed] = ['taken', 'failed'].map((mark) =>
    marked(mark)
      .filter((id) => id !== 'start')
      .map((id) => names.get(id))
      .join(' '),
  );
  return { taken, failed, thin: arrows('-->'), thick: arrows('==>') };
}

const traced = (useCase, script, engine = new Engine()) =>
  read(toMermaid(useCase, engine.executeSync(useCase, {}, { script: script.split(' ') })));

describe('toMermaid', () => {
  const toRow = (input) => input;
  const isFree = ({ name }) => (name === 'root' ? [{ message: 'is taken' }] : []);

  @UseCase({ safe: true })
  class Register {
    @Attribute(String) name;
    @Attribute(String, { secret: true }) password;
    @PreCondition() open() {
      return true;
    }
    @Step({ builder: toRow }) save() {}
    @Validate(isFree) @Step(A) welcome;
  }

  it('draws the members in the order they run', () => {
    expect(toMermaid(Register)).toBe(`flowchart TD
  start(["Register (safe)"])
  n1{{"open"}}
  n2[/"input<br>name, password"/]
  n3["save<br>built by toRow"]
  n4[/"welcome<br>validated by isFree"/]
  subgraph n5 ["A"]
    n6{{"allowed"}}
    n7["one"]
    n8["two"]
  end
  success(["success"])
  start --> n1
  n1 --> n2
  n2 --> n3
  n3 --> n4
  n4 --> n5
  n6 --> n7
  n7 --> n8
  n8 --> success`);
  });

  it.each([firstOf, all])('fans out the members of %p', (fork) => {
    expect(read(toMermaid(fork([A, B]))).thin).toEqual(
      expect.arrayContaining([`${fork.name} > 1:A`, `${fork.name} > 2:B`, '1:two > success', '2:two > success']),
    );
  });

  it.each([
    ['say "hi"', 'say #34;hi#34;'],
    ['a"] --> b["', 'a#34;#93; #45;#45;#62; b#91;#34;'],
    ['#35; `x` *y*', '#35;35#59; #96;x#96; #42;y#42;'],
    ['<b>&amp;', '#60;b#62;#38;amp#59;'],
    ['%%{init}', '#37;#37;#123;init#125;'],
    ['fa:fa-x $$', 'fa#58;#8288;fa#45;x #36;#8288;#36;'],
    ['C:\\new', 'C#58;#92;#8288;new'],
    ['direction LR', 'direction#32;LR'],
    ['1) año 🎉', '1#41; año #127881;'],
    ['', ' '],
  ])('keeps the name %j as text', (name, written) => {
    const diagram = toMermaid(flow([flow([A], { name })], { name }));
    expect(diagram).toContain(`start(["${written}"])`);
    expect(diagram).toContain(`subgraph n1 ["${written}"]`);
  });

  it('lets no line of a name become a line of the diagram', () => {
    const name = 'a\nend\r\nb';
    const diagram = toMermaid(flow([flow([A], { name })], { name }));
    expect(diagram).toContain('start(["a<br>end<br>b"])\n  subgraph n1 ["a end b"]');
  });

  it('refuses a pending call, and a class that is no use case', () => {
    expect(() => toMermaid(A, execute(A, {}, { script: [] }))).toThrow('Put "await"');
    expect(() => toMermaid(class Plain {})).toThrow('Plain is no use case');
  });

  describe('with an outcome', () => {
    const whole = (n) => `${n}:allowed ${n}:one ${n}:two`;

    it.each([
      ['a success', A, 'ok ok ok', 'allowed one two success', ''],
      ['a failure', A, 'ok fail', 'allowed', 'one/no failure/no'],
      ['a refusal', A, 'refuse', '', 'allowed preConditionFailed/allowed'],
      ['a pre-condition that threw', A, 'throw', '', 'allowed/exception preConditionFailed/exception'],
      ['finish', flow([A, B]), 'ok finish ok ok ok', `1:allowed 1:one ${whole(2)} success`, ''],
      ['the first of two uses', flow([A, A]), 'ok fail', '1:allowed', '1:one/no failure/no'],
      ['the second of two uses', flow([A, A]), 'ok ok ok ok fail', `${whole(1)} 2:allowed`, '2:one/no failure/no'],
      ['finish in one of two uses', flow([A, A]), 'ok finish ok ok ok', `1:allowed 1:one ${whole(2)} success`, ''],
      ['a skipped member', flow([firstOf([A, B]), B]), 'ok', `1:firstOf ${whole(2)} ${whole(4)} success`, ''],
      ['a second try', firstOf([A, A]), 'refuse ok', `firstOf ${whole(2)} success`, '1:allowed'],
      [
        'no success in firstOf',
        firstOf([A, B]),
        'refuse ok fail',
        'firstOf 2:allowed',
        '1:allowed 2:one/no failure/no',
      ],
      ['a failed member of all', all([A, B]), 'ok fail', `all 1:allowed ${whole(2)} success`, '1:one/no'],
      [
        'an exception that ends firstOf',
        all([firstOf([A, B]), B]),
        'throw',
        `all 1:firstOf ${whole(4)} success`,
        '2:allowed/exception',
      ],
    ])('marks %s', (_name, useCase, script, taken, failed) => {
      expect(traced(useCase, script)).toMatchObject({ taken, failed });
    });

    it('thickens the edges that were taken, and adds those that leave the usual way', () => {
      expect(traced(A, 'ok finish')).toMatchObject({
        thick: ['A > allowed', 'allowed > one', 'one > success'],
        thin: ['one > two', 'two > success'],
      });
      expect(traced(A, 'ok fail').thick).toEqual(['A > allowed', 'allowed > one/no', 'one/no > failure/no']);
    });

    it('marks invalid input and a failed validator, and shows no value', () => {
      const diagram = (input) => toMermaid(Register, executeSync(Register, input));
      expect(read(diagram({})).failed).toBe('input/name, password/validationFailed failure/validationFailed');
      expect(read(diagram({ name: 'root', password: 'hunter2' })).failed).toMatch(/^welcome/);
      expect(diagram({ name: 'root', password: 'hunter2' })).not.toMatch(/root|hunter2/);
    });

    it('follows a step that a middleware retried', () => {
      const retry = ({ member }, next) => {
        const outcome = next();
        return member === 'one' && outcome.isFailure() ? next() : outcome;
      };
      const path = traced(flow([A, A]), 'ok fail ok', new Engine({ middleware: [retry] }));
      expect(path).toMatchObject({ taken: `${whole(1)} ${whole(2)} success`, failed: '' });
    });

    it('passes by a call that a step started by hand', () => {
      @UseCase()
      class Outer {
        @Step() first(_input, context, call) {
          executeSync(A, {}, context, { parent: call });
        }
        @Step() second() {}
      }
      expect(traced(Outer, 'ok fail')).toMatchObject({ taken: 'first second success', failed: '' });
    });

    it('marks only the end when there are no transitions', () => {
      const path = traced(A, 'ok ok fail', new Engine({ transitions: false }));
      expect(path).toMatchObject({ taken: '', failed: 'two/no failure/no' });
    });
  });
});
