import { IsEmail, Length, Validate as Rule, ValidatorConstraint } from 'class-validator';
import { Expose } from 'class-transformer';
import { z } from 'zod';
import {
  all,
  Attribute,
  DefinitionError,
  explain,
  firstOf,
  flow,
  Input,
  Kind,
  PreCondition,
  Step,
  UseCase,
  Validate,
} from 'casework';

class UserRequired {
  satisfied() {}
}
class Charge {
  build() {}
  execute() {}
  undo() {}
}
class InStock {
  validate() {}
}
@ValidatorConstraint({ name: 'known' })
class IsKnown {
  validate() {}
}
class Line {
  @Attribute() @Length(1, 8) sku!: string;
  @Attribute([() => Line], { optional: true }) parts?: Line[];
}

@UseCase()
class Notify {
  @Input(z.object({})) input;
  @Step() send() {}
}

@UseCase({ name: 'orders.place', safe: true, transaction: true, unknownKeys: 'reject' })
class PlaceOrder {
  @Attribute() @Expose({ name: 'e_mail' }) @IsEmail() email!: string;
  @Attribute(String, { secret: true, nullable: true }) @Rule(IsKnown) card!: string | null;
  @Attribute(Kind.oneOf('post', 'courier'), { default: 'post' }) delivery;
  @Attribute([Line]) lines!: Line[];

  @PreCondition() userRequired!: UserRequired;
  @PreCondition() shopOpen() {}

  @Validate(InStock, Line, { groups: ['strict'] })
  @Step({ builder: function toOrder() {}, undo: 'release' })
  reserve() {}
  @Step() charge!: Charge;
  @Step(Notify, { with: { channel: 'mail' } }) notify;

  private release() {}
}

describe('explain()', () => {
  const explanation = explain(PlaceOrder);

  it('gives the options', () => {
    expect(explanation).toMatchObject({
      name: 'orders.place',
      kind: 'useCase',
      safe: true,
      transaction: true,
      unknownKeys: 'reject',
      input: 'attributes',
    });
  });

  it('gives the attributes in order, and stops at a class that contains itself', () => {
    const plain = { required: true, nullable: false, secret: false, rules: [] };
    expect(explanation.attributes).toEqual([
      { ...plain, name: 'email', key: 'e_mail', type: 'string', rules: ['isEmail'] },
      { ...plain, name: 'card', key: 'card', type: 'string', nullable: true, secret: true, rules: ['known'] },
      { ...plain, name: 'delivery', key: 'delivery', type: 'oneOf(post, courier)', required: false },
      {
        ...plain,
        name: 'lines',
        key: 'lines',
        type: 'Line[]',
        attributes: [
          { ...plain, name: 'sku', key: 'sku', type: 'string', rules: ['isLength'] },
          { ...plain, name: 'parts', key: 'parts', type: 'Line[]', required: false },
        ],
      },
    ]);
  });

  it('gives the pre-conditions and the steps in order, nested', () => {
    expect(explanation.preConditions).toEqual([{ name: 'userRequired', class: 'UserRequired' }, { name: 'shopOpen' }]);
    expect(explanation.steps).toEqual([
      {
        name: 'reserve',
        kind: 'method',
        builder: 'toOrder',
        validators: ['InStock', 'Line', 'own rules (strict)'],
        undo: 'release',
      },
      { name: 'charge', kind: 'command', class: 'Charge', builder: 'Charge', validators: [], undo: 'undo' },
      { name: 'notify', kind: 'useCase', validators: [], with: ['channel'], useCase: explain(Notify) },
    ]);
    expect(explain(Notify)).toMatchObject({ input: 'schema', attributes: [], steps: [{ name: 'send' }] });
  });

  it('is plain data', () => {
    expect(JSON.parse(JSON.stringify(explanation))).toEqual(explanation);
  });

  it('lists the classes that a call may resolve', () => {
    expect(explanation.classes.useCases).toEqual([PlaceOrder, Notify]);
    expect(new Set(explanation.classes.collaborators)).toEqual(new Set([UserRequired, InStock, Charge, IsKnown]));
  });

  it('tells the three kinds of flow apart', () => {
    expect([flow, firstOf, all].map((compose) => explain(compose([Notify])).kind)).toEqual(['flow', 'firstOf', 'all']);
  });

  it('throws for a faulty definition', () => {
    expect(() => explain(Charge)).toThrow(DefinitionError);
  });
});
