import type { AnyClass, ReflectedClass } from './descriptions';
import type { UpToDate } from './up-to-date';

/**
 * Describes one class, in a file that `relata reflect` writes. Do not call it yourself. The call stops compiling
 * when a member of the class is added or removed, or gets another type.
 */
export function reflectClass<
  Class extends AnyClass,
  const Members extends UpToDate<Class['prototype'], Members>,
>(
  entityClass: Class,
  name: string,
  members: Members,
  options: { readonly abstract?: boolean } = {},
): ReflectedClass {
  return {
    class: entityClass,
    name,
    isAbstract: options.abstract ?? false,
    members: members as ReflectedClass['members'],
  };
}
