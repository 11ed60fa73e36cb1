// A project with `declaration: true` must be able to name every type that these exports infer.
import {
  all,
  Attribute,
  Attributes,
  Engine,
  execute,
  executeSync,
  finish,
  flow,
  Kind,
  Step,
  UseCase,
  type Default,
} from 'casework';

export class Line {
  @Attribute() readonly sku!: string;
  @Attribute(Kind.Integer, { default: 1 }) readonly quantity!: Default<number>;
}

export class Address extends Attributes {
  @Attribute() readonly city!: string;
}

@UseCase()
export class Order {
  @Attribute([Line]) readonly lines!: Line[];
  @Attribute() readonly address!: Address;
  @Attribute({ optional: true }) readonly at?: Date;
  @Step() empty() {
    if (this.lines.length === 0) return finish('empty');
  }
  @Step() count() {
    return { count: this.lines.length };
  }
}

declare const body: unknown;
declare const untyped: any;

export const Open = flow([Order]);
export const Each = all([Order, Open]);
export const Closed = flow([Order], { input: Line });
export const Untyped = flow([untyped, [untyped, { a: 1 }], Order]);
export const UntypedList = flow(untyped);
export const settled = () => executeSync(Closed, body);
export const awaited = async () => await execute(Order, body).andThen(Open);
export const matched = () => execute(Order, body).when('empty', () => 0);
export const checked = () => new Engine().check(Order, body);
