import { Transform } from 'class-transformer';
import { ValidateBy } from 'class-validator';
import { Attribute, DefinitionError, execute, Step, UseCase, Validate } from 'casework';

describe.each(['step', 'command', 'builder', 'validator', 'rule', 'transform', 'default'])(
  'a throw from a %s',
  (source) => {
    const throwing = (error, options) => {
      const at = (place, result?) => () => {
        if (place === source) throw error;
        return result;
      };
      class Command {
        execute = at('command');
      }
      @UseCase(options)
      class Risky {
        @Attribute()
        @Transform(at('transform', 'a'))
        @ValidateBy({ name: 'rule', validator: { validate: at('rule', true) } })
        name!: string;
        @Attribute({ default: at('default', 1) }) page!: number;
        @Validate(at('validator')) @Step({ builder: at('builder') }) act() {
          at('step')();
        }
        @Step() command!: Command;
      }
      return execute(Risky, { name: 'a' });
    };

    // From a transform, a RangeError is the input's fault.
    it.each([source === 'transform' ? new Error('broken') : new RangeError('broken'), 'a text'])(
      'propagates unchanged, or with safe becomes a failure: %p',
      async (error) => {
        await expect(throwing(error, {})).rejects.toBe(error);
        const outcome: any = await throwing(error, { safe: true });
        expect([outcome.status, outcome.type]).toEqual(['failure', 'exception']);
        expect(outcome.value.exception).toBe(error);
      },
    );

    it('always propagates when it is a DefinitionError', async () => {
      const error = new DefinitionError('wired wrongly');
      await expect(throwing(error, { safe: true })).rejects.toBe(error);
    });
  },
);
