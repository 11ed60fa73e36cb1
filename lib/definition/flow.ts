import { isClass } from '../kind/guards';
import { DefinitionError } from '../outcome/definition-error';
import type { Asked, Fitting, FlowOf, Known, Member } from './flow-types';
import type { FlowOptions, ParallelOptions } from './options';
import { recordOf, type Order, type Predicate } from './records';

/**
 * Runs use cases one after another. Each picks its attributes from `data`, and the first that fails ends the call.
 *
 * @example
 * const SignUp = flow([CreateUser, [Notify, { channel: 'mail' }]], { name: 'SignUp', input: SignUpForm });
 */
export function flow<const L extends readonly Member[], Options extends FlowOptions = object>(
  members: L & Fitting<L[number]>,
  options?: Options & NoInfer<Known<Options, FlowOptions>>,
): FlowOf<L, 'sequence', Options> {
  return compose('flow', 'sequence', members, options);
}

/**
 * Gives each use case the same input, and ends with the first success, else with the last ending.
 * A member that failed is undone before the next is tried; an exception ends the call at once.
 *
 * @example
 * const Pay = firstOf([PayWithCredit, PayWithCard]);
 */
export function firstOf<const L extends readonly Member[], Options extends FlowOptions = object>(
  members: L & Fitting<L[number]>,
  options?: Options & NoInfer<Known<Options, FlowOptions>>,
): FlowOf<L, 'firstOf', Options> {
  return compose('firstOf', 'firstOf', members, options);
}

/**
 * Gives each use case the same input, in order, and succeeds with the list of their outcomes.
 *
 * @example
 * const [mail, sms] = await execute(all([SendMail, SendSms]), { userId }).unwrap();
 */
export function all<const L extends readonly Member[], Options extends FlowOptions = object>(
  members: L & Fitting<L[number]>,
  options?: Options & NoInfer<Known<Options, FlowOptions>>,
): FlowOf<L, 'all', Options> {
  return compose('all', 'all', members, options);
}

/**
 * Runs use cases at once on the same data, and succeeds with their plain objects merged in the order of the list.
 * The first that does not succeed aborts the others, and those that have completed are undone.
 *
 * @example
 * const LoadPage = parallel([LoadUser, LoadOrders], { concurrency: 4 });
 */
export function parallel<const L extends readonly Member[], Options extends ParallelOptions = object>(
  members: L & Fitting<L[number]>,
  options?: Options & NoInfer<Known<Options, ParallelOptions>>,
): FlowOf<L, 'parallel', Options> {
  return compose('parallel', 'parallel', members, options);
}

/**
 * Runs a use case only when the predicate is true, and otherwise succeeds with nothing.
 *
 * @example
 * const Checkout = flow([PlaceOrder, onlyIf(({ gift }: { gift: boolean }) => gift, WrapGift)]);
 */
export function onlyIf<
  const M extends Member,
  Data = Readonly<Record<string, unknown>>,
  Context = unknown,
  Options extends FlowOptions = object,
>(
  predicate: (data: Data, context: Context) => boolean | PromiseLike<boolean>,
  member: M & Fitting<M>,
  options?: Options & NoInfer<Known<Options, FlowOptions>>,
): NoInfer<FlowOf<[M], 'onlyIf', Options, Asked<Data, Context>>> {
  if (typeof predicate !== 'function' || isClass(predicate))
    throw new DefinitionError('onlyIf() takes its predicate first: write onlyIf((data) => …, UseCase).');
  return compose('onlyIf', 'sequence', [member], options, predicate as Predicate);
}

function compose(
  verb: string,
  order: Order,
  members: readonly Member[],
  options: FlowOptions = {},
  predicate?: Predicate,
): never {
  if (!Array.isArray(members))
    throw new DefinitionError(`${verb}() takes its members as a list: write ${verb}([A, B]).`);
  const names = members.slice(0, 5).map((member) => Object(Array.isArray(member) ? member[0] : member).name);
  const name = options.name ?? `${verb}(${names.join(', ')}${members.length > names.length ? ', …' : ''})`;
  const type = Object.defineProperty(class {}, 'name', { value: name });
  Object.assign(recordOf(type), { options, flow: { order, members: [...members], predicate } });
  return type as never;
}
