import { getOrAdd } from '../../common/collections';
import type { NavigationBase } from '../../model/model';
import type { RowLayout } from '../../model/row-layout';

export type Accessor = 'getter' | 'getter-and-setter';

const accessorsByLayout = new WeakMap<RowLayout, ReadonlyMap<NavigationBase, Accessor>>();

/** What an object, or one of its prototypes, defines for a member. `undefined` for an ordinary field. */
export function accessorOf(object: object | null, name: string): Accessor | undefined {
  for (let holder = object; holder; holder = Object.getPrototypeOf(holder) as object | null) {
    const descriptor = Object.getOwnPropertyDescriptor(holder, name);
    if (descriptor) return descriptor.set ? 'getter-and-setter' : descriptor.get && 'getter';
  }
  return undefined;
}

/** The navigations of a row that run the user's code when they are read or written. Most classes have none. */
export function navigationAccessorsOf(layout: RowLayout): ReadonlyMap<NavigationBase, Accessor> {
  return getOrAdd(accessorsByLayout, layout, findNavigationAccessors);
}

function findNavigationAccessors({ objects }: RowLayout): Map<NavigationBase, Accessor> {
  const accessors = new Map<NavigationBase, Accessor>();
  for (const { type } of objects) {
    const prototype = (type.class?.prototype ?? null) as object | null;
    for (const navigation of [...type.navigations, ...type.skipNavigations]) {
      const accessor = accessorOf(prototype, navigation.field ?? navigation.name);
      if (accessor) accessors.set(navigation, accessor);
    }
  }
  return accessors;
}
