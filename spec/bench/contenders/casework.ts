import { Attribute, execute, Kind, type Outcome, PreCondition, Step, UseCase, type ValidationErrors } from 'casework';
import { Length, Max, MaxLength, Min } from 'class-validator';
import { container } from 'tsyringe';
import { type Answer, type Caller, type Contender, type Order, Orders } from '../work';

container.registerSingleton(Orders);

class Item {
  @Attribute() @Length(1, 32) readonly sku!: string;
  @Attribute(Kind.Integer) @Min(1) @Max(999) readonly quantity!: number;
}

class UserRequired {
  satisfied(_input: unknown, { user }: Caller) {
    return user !== undefined;
  }
}

@UseCase()
export class PlaceOrder {
  @Attribute() @Length(1, 64) readonly customer!: string;
  @Attribute(Kind.Integer) @Min(1) readonly projectId!: number;
  @Attribute() readonly express!: boolean;
  @Attribute({ optional: true }) @MaxLength(200) readonly note?: string;
  @Attribute([Item]) readonly items!: Item[];

  constructor(private readonly orders: Orders) {}

  @PreCondition()
  userRequired(_input: unknown, { user }: Caller) {
    return user !== undefined;
  }

  @PreCondition()
  adminRequired(_input: unknown, { user }: Caller) {
    return user?.admin === true;
  }

  @Step()
  place(order: Order) {
    return this.orders.place(order);
  }
}

/** The same, with one pre-condition as a class, which the container builds for each call. */
@UseCase()
class PlaceOrderWithClass extends PlaceOrder {
  @PreCondition(UserRequired) override userRequired = undefined as any;
}

export const casework: Contender<Outcome> = {
  run: (input, caller) => execute(PlaceOrder, input, caller),
  answer: ({ type, value }) =>
    (type === 'ok' ? value : type === 'validationFailed' ? (value as ValidationErrors).errors.length : type) as Answer,
};

export const caseworkWithClass: Contender<Outcome> = {
  ...casework,
  run: (input, caller) => execute(PlaceOrderWithClass, input, caller),
};
