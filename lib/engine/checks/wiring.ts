import 'reflect-metadata';
import { container as root } from 'tsyringe';
import { constructorOwner } from '../../definition/constructors';
import { isUseCase } from '../../definition/records';
import { isClass, isConstructor, isObject } from '../../kind/guards';
import type { Class } from '../../kind/types';
import type { Faults } from '../../outcome/definition-error';
import type { Container } from '../options';

// tsyringe has no public way to ask what it would inject. A test fails if what is read here moves.
// eslint-disable-next-line @typescript-eslint/no-require-imports
const internals: Internals = require('tsyringe/dist/cjs/dependency-container');

interface Internals {
  readonly instance: unknown;
  readonly typeInfo: Map<Class, unknown[]>;
}

interface Registry {
  getRegistration(token: unknown): { provider: { useClass?: unknown; useToken?: unknown }; instance?: unknown } | null;
}

/** What the compiler emits for an interface, a union or a primitive. tsyringe would inject an empty one. */
const NO_CLASS = new Set<unknown>([Object, String, Number, Boolean, BigInt, Symbol, Array, Function, Promise]);

/**
 * Walks what tsyringe would build, without building it. Left to itself, tsyringe injects `undefined` or `{}` in
 * silence, and spends seconds on a cycle. Other containers answer for themselves.
 */
export class Wiring {
  private readonly sound = new Set<unknown>();

  private constructor(
    private readonly registry: Registry,
    private readonly faults: Faults,
  ) {}

  static of(container: Container, faults: Faults): Wiring | undefined {
    const isTsyringe = internals.instance === root && container instanceof root.constructor;
    return isTsyringe ? new Wiring(container as unknown as Registry, faults) : undefined;
  }

  check(token: unknown, place: string, path: readonly Class[] = []): void {
    const registration = this.registry.getRegistration(token);
    if (registration?.instance !== undefined) return;
    if (registration?.provider.useToken !== undefined) return this.check(registration.provider.useToken, place, path);
    const type = registration ? registration.provider.useClass : token;
    if (!isConstructor(type) || this.sound.has(type)) return;

    if (path.includes(type)) {
      const cycle = [...path.slice(path.indexOf(type)), type].map(({ name }) => name).join(' → ');
      return this.faults.add(
        `${place}: its dependencies form a cycle (${cycle}). Remove one, or inject it with tsyringe's delay().`,
      );
    }
    this.checkParameters(type, place, [...path, type]);
    this.sound.add(type);
  }

  private checkParameters(type: Class, place: string, path: readonly Class[]): void {
    const fault = (text: string): void => this.faults.add(`${place}: ${text}`);
    const parameters = internals.typeInfo.get(type);
    const owner = constructorOwner(type);
    // A library's base class may well have optional parameters. One that is set up for injection needs them.
    const expectsInjection =
      owner === type || internals.typeInfo.has(owner) || Reflect.hasOwnMetadata('design:paramtypes', owner);
    const needed = expectsInjection ? owner.length : 0;
    if (!expectsInjection && needsArguments(owner, type))
      return fault(
        `${type.name} inherits constructor parameters from ${owner.name} that would be undefined. Put tsyringe's @injectable() on ${owner.name}, or give ${type.name} a constructor of its own.`,
      );
    if (parameters === undefined) {
      if (needed > 0)
        fault(`${type.name} has constructor parameters that would be undefined. Put tsyringe's @injectable() on it.`);
      return;
    }

    for (let index = 0; index < Math.max(needed, parameters.length); index++) {
      const parameter = parameters[index];
      const described = isObject(parameter) && 'token' in parameter ? parameter : { token: parameter };
      const { token, isOptional } = described as { token: unknown; isOptional?: boolean };
      const subject = `constructor parameter ${index + 1} (position #${index}) of ${type.name}`;
      const registered = token !== undefined && this.registry.getRegistration(token) !== null;
      if (token === undefined) {
        fault(
          `${subject} has no known type, and would be undefined. Add @inject(TheClass), or turn on emitDecoratorMetadata; across an import cycle, write @inject(delay(() => TheClass)).`,
        );
      } else if (NO_CLASS.has(token) && !registered) {
        fault(
          `${subject} is typed by an interface or a primitive, which leaves no class to build. Add @inject(token), and register that token.`,
        );
      } else if ((typeof token === 'string' || typeof token === 'symbol') && !registered) {
        if (!isOptional)
          fault(
            `${subject} asks for the token "${String(token)}", which is not registered. Register it with the container.`,
          );
      } else this.check(token, place, path);
    }
  }
}

/** Whether a parent that is not set up for injection is meant to be given something: it keeps a parameter in a field. */
function needsArguments(parent: Class, type: Class): boolean {
  if (parent.length === 0 || !isClass(parent)) return false;
  if (isUseCase(type)) return true;
  const [, parameter = ''] = /\bconstructor\s*\(\s*(\w+)/.exec(String(parent)) ?? [];
  return (
    !/^(opt|conf)/i.test(parameter) && new RegExp(`\\bthis\\.#?\\w+\\s*=\\s*${parameter}\\s*[;,}]`).test(String(parent))
  );
}
