import { literalText } from '../../util/code-text';
import { namesOf } from '../../util/text';
import type { ScalarType } from '../../values/scalar-type';
import type { ScaffoldContext } from '../plan/context';
import type {
  IndexPlan,
  ModelPlan,
  NavigationPlan,
  PropertyPlan,
  RelationshipPlan,
  TypePlan,
} from '../plan/plan';
import { defaultOf } from '../plan/plan-properties';
import { columnTypeOf } from './column-types';
import { configurationOf } from './describe-configuration';
import { constantsOf } from './shared-enums';
import { call, LazyClass, type Call, type ClassCode, type MemberCode } from './syntax';

const TYPESCRIPT_TYPES: Readonly<Record<ScalarType, string>> = {
  string: 'string',
  int: 'number',
  bigint: 'bigint',
  float: 'number',
  decimal: 'string',
  boolean: 'boolean',
  datetime: 'Date',
  date: 'string',
  time: 'string',
  uuid: 'string',
  binary: 'Uint8Array',
  json: 'unknown',
  unknown: 'unknown',
};

/** The code of each class, with the settings that are stated so far. */
export function describeClasses(plan: ModelPlan, context: ScaffoldContext): ClassCode[] {
  const ofReference = new Map(
    plan.relationships.map((relationship) => [relationship.reference, relationship]),
  );
  const inverses = new Map(
    plan.manyToManys
      .filter(({ stated }) => stated.has('inverse'))
      .map(({ ends: [a, b] }) => [a.collection, b.collection]),
  );
  const configuration = configurationOf(plan, context);
  return plan.types
    .filter(({ hasClass }) => hasClass)
    .map((type) => ({
      type,
      decorators: [entityDecorator(type), ...type.indexes.filter(needsIndexDecorator).map(indexDecorator)],
      members: [
        ...type.properties.map((property) => describeProperty(type, property, context)),
        ...type.navigations.map((navigation) => {
          const relationship = ofReference.get(navigation);
          return relationship
            ? describeReference(navigation, relationship)
            : describeInverse(navigation, inverses.get(navigation));
        }),
      ],
      configuration: configuration.get(type) ?? [],
    }));
}

/** An argument list with one object of options, or none if every option is `undefined`. */
function optionsOf(options: Record<string, unknown>): object[] {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  return given.length > 0 ? [Object.fromEntries(given)] : [];
}

function entityDecorator({ table, stated }: TypePlan): Call {
  if (table.kind === 'view') return call('Entity');
  return call(
    'Entity',
    ...optionsOf({ table: stated.has('table') ? table.name : undefined, schema: table.schema }),
  );
}

/** Whether `unique: true` on its property says all of it. */
function isUniqueProperty({ isUnique, filter, properties, stated }: IndexPlan): boolean {
  return (
    isUnique && filter === undefined && properties.length === 1 && stated.has('itself') && !stated.has('name')
  );
}

function needsIndexDecorator(index: IndexPlan): boolean {
  return index.stated.size > 0 && !isUniqueProperty(index);
}

function indexDecorator({ properties, isUnique, name, filter, stated }: IndexPlan): Call {
  const names = namesOf(properties);
  const options = optionsOf({
    unique: isUnique || undefined,
    name: stated.has('name') ? name : undefined,
    filter,
  });
  return call('Index', names.length === 1 ? names[0] : names, ...options);
}

function describeProperty(type: TypePlan, property: PropertyPlan, context: ScaffoldContext): MemberCode {
  const { name, column, sqlType, stated, isRequired, values, size, sharedEnum } = property;
  const constants = sharedEnum && constantsOf(sharedEnum);
  const columnType =
    columnTypeOf(column) === sharedEnum?.columnType ? constants!.columnType : columnTypeOf(column);
  const isKey = type.primaryKey?.properties.includes(property) ?? false;
  const isTable = type.table.kind === 'table';
  const options = optionsOf({
    type: property.type,
    array: sqlType.isArray || undefined,
    column: stated.has('column') ? column.name : undefined,
    ...(stated.has('size') && { ...size, scale: size.scale || undefined }),
    columnType: stated.has('columnType') ? columnType : undefined,
    values: constants?.values ?? values,
    ...(isTable && defaultOf(property, context)),
    generated: stated.has('generated') ? property.isIdentity : isFilledByTrigger(property) || undefined,
    unique:
      type.indexes.some((index) => isUniqueProperty(index) && index.properties[0] === property) || undefined,
  });
  return {
    name,
    decorators: [
      ...(isKey ? [call('Key')] : isRequired ? [call('Required')] : []),
      call('Property', ...options),
    ],
    declaration: declarationOf(typeScriptTypeOf(property), isRequired),
    comment: column.comment,
  };
}

/** A required timestamp or search vector that a trigger names is set by that trigger, so a new object may lack it. */
function isFilledByTrigger({ column, sqlType: { kind }, isRequired, references }: PropertyPlan): boolean {
  const hasOtherSource = (column.defaultSql ?? column.computedSql ?? references) !== undefined;
  return (
    Boolean(column.isSetByTrigger) &&
    isRequired &&
    !hasOtherSource &&
    (kind === 'datetime' || kind === 'other')
  );
}

function typeScriptTypeOf({ type, values, sqlType, sharedEnum }: PropertyPlan): string {
  if (sharedEnum) return sqlType.isArray ? `${sharedEnum.name}[]` : sharedEnum.name;
  const item = values ? values.map(literalText).join(' | ') : TYPESCRIPT_TYPES[type];
  if (!sqlType.isArray) return item;
  return values && values.length > 1 ? `(${item})[]` : `${item}[]`;
}

function declarationOf(type: string, isRequired: boolean): string {
  if (isRequired) return `!: ${type}`;
  return type === 'unknown' ? '?: unknown' : `?: ${type} | null`;
}

function describeReference(navigation: NavigationPlan, relationship: RelationshipPlan): MemberCode {
  const { stated, foreignKey, inverse, deleteBehavior, isRequired } = relationship;
  const decorators = [call('Navigation', new LazyClass(navigation.target, false))];
  if (stated.has('foreignKey') && !stated.has('ends')) {
    decorators.push(call('ForeignKey', ...namesOf(foreignKey)));
  }
  if (stated.has('inverse') && inverse) decorators.push(call('InverseProperty', inverse.name));
  if (stated.has('deleteBehavior')) decorators.push(call('OnDelete', deleteBehavior));
  // Ref keeps decorator metadata from using a class while two files are still importing each other.
  return {
    name: navigation.name,
    decorators,
    declaration: declarationOf(`Ref<${navigation.target.name}>`, isRequired),
  };
}

/** A principal's navigation to its dependents, or a collection of a many-to-many. */
function describeInverse(
  { name, target, isCollection }: NavigationPlan,
  inverse: NavigationPlan | undefined,
): MemberCode {
  return {
    name,
    decorators: [
      call('Navigation', new LazyClass(target, isCollection)),
      ...(inverse ? [call('InverseProperty', inverse.name)] : []),
    ],
    declaration: isCollection ? `: ${target.name}[] = []` : declarationOf(`Ref<${target.name}>`, false),
  };
}
