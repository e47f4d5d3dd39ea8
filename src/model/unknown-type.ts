import { isClass } from '../util/entity-class';
import { memberText } from './describe';
import { diagnostic, type Diagnostic } from './diagnostic';
import type { Model, Property } from './model';

/** Classes that the compiler emits as a member's `design:type`, and that are never entities. */
const BUILT_IN = /^(Object|Function|Symbol|Promise|Map|RegExp|URL|\w+Array|ArrayBuffer)$/;

/** The error for a property with no type. The member may be a navigation that lacks its decorator. */
export function unknownTypeProblem(model: Model, property: Property): Diagnostic {
  const message = `${memberText(property)} has no known type. ${adviceFor(model, property)}`;
  return diagnostic('unknown-type', property.declaringType.name, property.name, message);
}

/** Advice for a member that is known to hold a class's instances. */
export function navigationAdvice(property: Property, target: string, isCollection: boolean): string {
  return (
    `It holds ${isCollection ? `a collection of ${target}` : `the class ${target}`}. If that is an entity or an owned class, write ` +
    `@Navigation(() => ${isCollection ? `[${target}]` : target}) on ${memberText(property)}, in place of any @Property(). ` +
    'If not, store it with hasConversion(), or leave it out with @NotMapped().'
  );
}

function adviceFor(model: Model, property: Property): string {
  const { name, isShadow, declaringType } = property;
  if (isShadow) return `Write property(shadow('${name}'), 'string'), or another type in place of 'string'.`;

  const designType: unknown = Reflect.getMetadata(
    'design:type',
    declaringType.class!.prototype as object,
    name,
  );
  const className = isClass(designType) ? designType.name : 'Object';
  if (className === 'Array' || className === 'Set') {
    return (
      `If it holds entities, write @Navigation(() => [${entityNamedLike(model, name) ?? '…'}]) on ${memberText(property)}, in place of ` +
      "any @Property(). If it is an array of plain values, write @Property({ type: 'json' }), or give the items' type and array: true."
    );
  }
  if (!BUILT_IN.test(className)) return navigationAdvice(property, className, false);
  const asNavigation = property.isKey
    ? ''
    : ` If it holds an entity, write @Navigation(() => ${entityNamedLike(model, name) ?? '…'}) on ${memberText(property)} instead.`;
  return (
    `Write @Property({ type: … }) with its scalar type, or map the class with relata reflect.${asNavigation} The compiler emits no type ` +
    'for a union such as `string | null`, for a `Ref<…>` or for a member with no annotation, and none at all without emitDecoratorMetadata.'
  );
}

/** `Blog` for a member called `blog` or `blogs`. */
function entityNamedLike({ entityTypes }: Model, member: string): string | undefined {
  const names = [member.toLowerCase(), member.toLowerCase().replace(/s$/, '')];
  return entityTypes.find((type) => type.class && names.includes(type.name.toLowerCase()))?.class!.name;
}
