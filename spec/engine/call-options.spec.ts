import { Engine, execute, executeSync, PreCondition, Runner, Step, UseCase } from 'casework';

@UseCase()
class Ping {
  @PreCondition() open() {
    return true;
  }
  @Step() ping() {
    return 'pong';
  }
}

it('refuses a misspelt option of a call', async () => {
  await expect(execute(Ping, {}, {}, { signl: AbortSignal.abort() } as any)).rejects.toThrow(
    'there is no option "signl"',
  );
});

it('does not go on from a call that was only checked', async () => {
  await expect(new Engine().check(Ping).andThen(Ping)).rejects.toThrow('Ping was only checked');
});

it("keeps the call's container for a step's runner that is given none", async () => {
  @UseCase()
  class Twice {
    @Step(Ping) ping!: Runner<Ping>;
    @Step() again() {
      return this.ping.execute({}, {}, { container: undefined });
    }
  }
  const resolve = jest.fn((type) => new type());
  await execute(Twice, {}, {}, { container: { resolve } });
  expect(resolve.mock.calls.flat()).toEqual([Twice, Ping, Ping]);
});

it("lets a subclass replace a parent's method by a field", () => {
  class Closed {
    satisfied() {
      return false;
    }
  }
  @UseCase()
  class ClosedPing extends Ping {
    @PreCondition(Closed) override open: any;
  }
  expect(executeSync(ClosedPing).type).toBe('open');
});
