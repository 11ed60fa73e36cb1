import 'reflect-metadata';
import { plainToInstance, Transform, Type } from 'class-transformer';
import * as rules from 'class-validator';
import { container, injectable } from 'tsyringe';
import { type Answer, type Caller, type Contender, Orders } from '../work';

container.registerSingleton(Orders);

class ItemDto {
  @rules.IsString() @rules.Length(1, 32) sku!: string;
  @Type(() => Number) @rules.IsInt() @rules.Min(1) @rules.Max(999) quantity!: number;
}

export class OrderDto {
  @rules.IsString() @rules.Length(1, 64) customer!: string;
  @Type(() => Number) @rules.IsInt() @rules.Min(1) projectId!: number;
  @Transform(({ value }) => (value === 'true' ? true : value === 'false' ? false : value))
  @rules.IsBoolean()
  express!: boolean;
  @rules.IsOptional() @rules.IsString() @rules.MaxLength(200) note?: string;
  @Type(() => ItemDto) @rules.IsArray() @rules.ValidateNested({ each: true }) items!: ItemDto[];
}

@injectable()
class PlaceOrder {
  constructor(private readonly orders: Orders) {}

  async run(input: unknown, { user }: Caller) {
    const order = plainToInstance(OrderDto, input);
    if (user === undefined) return 'userRequired';
    if (!user.admin) return 'adminRequired';
    const errors = await rules.validate(order, { whitelist: true });
    return errors.length > 0 ? errors : this.orders.place(order);
  }
}

const count = (errors: rules.ValidationError[] = []): number =>
  errors.reduce((sum, { constraints, children }) => sum + (constraints ? 1 : 0) + count(children), 0);

export const plainStack: Contender = {
  run: (input, caller) => container.resolve(PlaceOrder).run(input, caller),
  answer: (raw): Answer => (Array.isArray(raw) ? count(raw) : raw),
};
