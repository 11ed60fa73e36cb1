import { instanceCachingFactory, type DependencyContainer } from 'tsyringe';

interface Registration {
  readonly provider: { readonly useFactory?: (container: DependencyContainer) => unknown };
  readonly options: unknown;
}

/** The two private methods through which a tsyringe container finds every registration, its ancestors' included. */
interface Registry {
  getRegistration(token: unknown): Registration | null;
  getAllRegistrations(token: unknown): Registration[] | null;
}

const CACHING_FACTORY = String(instanceCachingFactory(() => undefined));

/**
 * A child container with singletons of its own. tsyringe keeps a singleton on its registration, which a plain child
 * shares: it would get the parent's instance, or leave there one that was built with its fakes.
 */
export function isolate(parent: DependencyContainer): DependencyContainer {
  const child = parent.createChildContainer();
  const registry = child as unknown as Registry;
  const findOne = registry.getRegistration.bind(child);
  const findAll = registry.getAllRegistrations.bind(child);
  const copies = new WeakMap<Registration, Registration>();

  function own(registration: Registration): Registration {
    const copy = copies.get(registration) ?? withoutInstance(registration, parent);
    copies.set(registration, copy);
    return copy;
  }

  registry.getRegistration = (token) => {
    const found = findOne(token);
    return found && own(found);
  };
  registry.getAllRegistrations = (token) => findAll(token)?.map(own) ?? null;
  return child;
}

function withoutInstance({ provider, options }: Registration, parent: DependencyContainer): Registration {
  const { useFactory } = provider;
  if (!useFactory || String(useFactory) !== CACHING_FACTORY) return { provider, options };
  // This factory keeps its instance in a closure, for every container. It must never be built with a fake.
  return { provider: { useFactory: () => useFactory(parent) }, options };
}
