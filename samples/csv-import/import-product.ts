import 'reflect-metadata';
import { IsNumber, Matches, MaxLength, Min } from 'class-validator';
import { inject } from 'tsyringe';
import { Attribute, failure, Kind, Step, UseCase, type Default, type Failure } from 'casework';

const CATEGORIES = ['furniture', 'lighting', 'textiles'] as const;

export interface Product {
  readonly sku: string;
  readonly name: string;
  readonly category: (typeof CATEGORIES)[number];
  readonly price: number;
  readonly stock: number;
  readonly available: boolean;
  readonly released?: Date;
}

/** Stands where an application has its database. */
export class Catalog {
  readonly products = new Map<string, Product>();
}

/** Adds one product. It knows nothing of CSV, and would serve a form or a JSON client as well. */
@UseCase()
export class ImportProduct {
  @Attribute(String, { trim: true })
  @Matches(/^\d{4}$/, { message: 'sku must be four digits, leading zeros included' })
  readonly sku!: string;

  @Attribute(String, { trim: true }) @MaxLength(80) readonly name!: string;
  @Attribute(Kind.oneOf(CATEGORIES)) readonly category!: Product['category'];

  @Attribute(Number)
  @IsNumber({ maxDecimalPlaces: 2 }, { message: 'price must have at most two decimals' })
  @Min(0)
  readonly price!: number;

  @Attribute(Kind.Integer) @Min(0) readonly stock!: number;
  @Attribute(Boolean, { default: true }) readonly available!: Default<boolean>;
  @Attribute(Date, { optional: true }) readonly released?: Date;

  constructor(@inject(Catalog) private readonly catalog: Catalog) {}

  @Step()
  add(product: Product): Product | Failure<'skuTaken', { sku: string }> {
    if (this.catalog.products.has(product.sku)) return failure('skuTaken', { sku: product.sku });
    this.catalog.products.set(product.sku, product);
    return product;
  }
}
