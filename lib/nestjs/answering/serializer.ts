import { ClassSerializerInterceptor, type ExecutionContext, type PlainLiteralObject } from '@nestjs/common';
import { CLASS_SERIALIZER_OPTIONS } from '@nestjs/common/serializer/class-serializer.constants';
import { isDeepStrictEqual } from 'node:util';
import { toBody, type BodyOptions } from '../../http/body';
import type { Outcome } from '../../index';
import { open, type Exchange } from './exchange';

/** What Nest's serializer is made of, its protected members too. */
interface Serializer {
  readonly defaultOptions: BodyOptions;
  getContextOptions(context: ExecutionContext): BodyOptions | undefined;
  transformToPlain(item: PlainLiteralObject, options: BodyOptions): unknown;
}

/** The bodies, or their items, that a serializer will meet, with the way to write each for its options. */
const written = new WeakMap<object, (options: BodyOptions) => unknown>();
const handlers = new WeakSet<object>();
let joined = false;

/**
 * Interceptors see a success as plain data, in which a serializer would find no class: it would send too much, or
 * nothing, or transform twice. It has no hook, and may be subclassed or made for each request, so two methods of its
 * prototype are wrapped. One tells its options; the other lets pass what was written with them. All else is as before.
 */
export function joinSerializer(handler: object): void {
  handlers.add(handler);
  if (joined) return;
  joined = true;
  const prototype = ClassSerializerInterceptor.prototype as unknown as Serializer;
  const { getContextOptions, transformToPlain } = prototype;

  prototype.getContextOptions = function (context) {
    const ofRoute = getContextOptions.call(this, context);
    if (!handlers.has(context.getHandler())) return ofRoute;
    const exchange = open(context);
    exchange.serializer = { ...exchange.serializer, ...this.defaultOptions, ...ofRoute };
    return ofRoute;
  };
  prototype.transformToPlain = function (item, options) {
    const write = written.get(item);
    return write ? write(options) : transformToPlain.call(this, item, options);
  };
}

const NONE: BodyOptions = {};
const audiences = new WeakMap<object, { controller: object; audience: BodyOptions }>();

/** Without a serializer, `@SerializeOptions` only chooses among the fields that are exposed. */
export function bodyOptionsOf({ context, serializer }: Exchange): BodyOptions {
  if (serializer) return serializer;
  const [handler, controller] = [context.getHandler(), context.getClass()];
  const known = audiences.get(handler);
  if (known?.controller === controller) return known.audience;
  const { groups, version }: BodyOptions =
    Reflect.getMetadata(CLASS_SERIALIZER_OPTIONS, handler) ??
    Reflect.getMetadata(CLASS_SERIALIZER_OPTIONS, controller) ??
    {};
  const audience = groups === undefined && version === undefined ? NONE : { groups, version };
  audiences.set(handler, { controller, audience });
  return audience;
}

export function serialize(outcome: Outcome, exchange: Exchange, ofTransport?: BodyOptions): unknown {
  const options = bodyOptionsOf(exchange);
  const write = (value: unknown, asked: BodyOptions): unknown =>
    toBody(outcome, ofTransport && asked !== NONE ? { ...asked, ...ofTransport } : (ofTransport ?? asked), value);
  const { value } = outcome;
  const body = write(value, options);
  if (!exchange.serializer) return body;

  // A subclass may add options of its own, such as the groups of the user's roles.
  const sources: unknown[] = Array.isArray(value) ? value : value instanceof Set ? [...value] : [value];
  const items = itemsOf(body);
  items.forEach((item, index) =>
    mark(item, (asked) =>
      sources.length !== items.length || isDeepStrictEqual(asked, options) ? item : write(sources[index], asked),
    ),
  );
  return body;
}

/** For a body that was written for an earlier call. */
export function markSerialized(body: unknown): void {
  for (const item of itemsOf(body)) mark(item, () => item);
}

function itemsOf(body: unknown): unknown[] {
  return Array.isArray(body) ? body : [body];
}

function mark(item: unknown, write: (options: BodyOptions) => unknown): void {
  if (typeof item === 'object' && item !== null) written.set(item, write);
}
