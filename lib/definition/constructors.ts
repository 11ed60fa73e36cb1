import 'reflect-metadata';
import { injectable } from 'tsyringe';
import { isConstructor } from '../kind/guards';
import type { Class } from '../kind/types';

/** The class whose constructor takes the arguments of `new type(…)`: itself, or the ancestor that it hands them to. */
export function constructorOwner(type: Class): Class {
  const parent: unknown = Object.getPrototypeOf(type);
  if (type.length > 0 || !isConstructor(parent) || Reflect.hasOwnMetadata('design:paramtypes', type)) return type;
  const source = String(type);
  return !/\bconstructor\s*\(/.test(source) || /\bsuper\(\.\.\.arguments\)/.test(source)
    ? constructorOwner(parent)
    : type;
}

/** As `@injectable()`, but an inherited constructor keeps its `@inject` tokens, which tsyringe would not look up. */
export function makeInjectable(type: Class): void {
  const tokens: unknown = Reflect.getOwnMetadata('injectionTokens', constructorOwner(type));
  if (tokens && !Reflect.hasOwnMetadata('injectionTokens', type))
    Reflect.defineMetadata('injectionTokens', tokens, type);
  injectable()(type as never);
}
