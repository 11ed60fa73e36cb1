import { Engine, execute, Step, UseCase } from 'casework';
import { collectWarnings } from '../definition/warnings/support';

const emitted = collectWarnings();
const strict = new Engine({ strict: true });

@UseCase()
class Inner {
  @Step() act() {}
}

function starting(start: (call: any) => unknown) {
  @UseCase()
  class Outer {
    @Step() lend(_input, _context, call) {
      return start(call);
    }
  }
  return Outer;
}

describe.each([
  ['"parent" in the context', (call) => execute(Inner, {}, { user: 'ada', parent: call })],
  ['its "call" as the options', (call) => execute(Inner, {}, {}, call)],
])('a step that passes %s', (slip, start) => {
  it('is warned', async () => {
    await execute(starting(start)).unwrap();
    expect(emitted).toEqual([expect.stringContaining(`ignoredOption: Outer.lend passes ${slip}`)]);
  });

  it('is refused under strict', () => expect(strict.execute(starting(start))).rejects.toThrow(slip));
});

it.each([
  (call) => execute(Inner, {}, { parent: call }, { parent: call }),
  (call) => execute(Inner, {}, { parent: { id: 1 } }, { signal: call.signal }),
  () => execute(Inner, {}, Object.defineProperty({}, 'parent', { get: () => emitted.push('read') })),
])("leaves a context's own parent alone (%#)", async (start) => {
  await strict.execute(starting(start)).unwrap();
  expect(emitted).toEqual([]);
});
