import { NONE } from '../../util/collections';
import { readMember, writeMember } from '../../util/members';
import { shown } from '../../util/text';
import type { ScalarType, ValueConversion, ValueGeneration } from '../../values/scalar-type';
import { frozenAnnotations, type Annotations } from '../annotations';
import { memberText } from '../describe';
import { diagnostic, ModelError } from '../diagnostic';
import { frozenCopy } from '../frozen-copy';
import type { EntityType, Property, PropertyRule } from '../model';
import type { PropertyData } from './model-data';

/** The three flags that depend on keys, indexes and relationships are set afterwards, and then it is frozen. */
export class FrozenProperty implements Property {
  readonly kind = 'property';
  readonly name: string;
  readonly type: ScalarType;
  readonly isArray: boolean;
  readonly column: string;
  readonly isNullable: boolean;
  readonly isShadow: boolean;
  isKey = false;
  isForeignKey = false;
  isUnique = false;
  readonly isConcurrencyToken: boolean;
  readonly isRowVersion: boolean;
  readonly columnType: string | undefined;
  readonly maxLength: number | undefined;
  readonly precision: number | undefined;
  readonly scale: number | undefined;
  readonly defaultValue: unknown;
  readonly defaultSql: string | undefined;
  readonly generation: ValueGeneration | undefined;
  readonly isGeneratedOnUpdate: boolean;
  readonly computedColumnSql: string | undefined;
  readonly values: readonly (string | number)[] | undefined;
  readonly enumType: string | undefined;
  readonly collation: string | undefined;
  readonly comment: string | undefined;
  readonly conversion: ValueConversion | undefined;
  readonly annotations: Annotations;
  readonly rules: readonly PropertyRule[];

  constructor(
    data: PropertyData,
    readonly declaringType: EntityType,
  ) {
    this.name = data.name;
    this.type = data.type;
    this.isArray = data.isArray ?? false;
    this.column = data.column ?? data.name;
    this.isNullable = data.isNullable ?? false;
    this.isShadow = data.isShadow ?? false;
    this.isConcurrencyToken = data.isConcurrencyToken ?? false;
    this.isRowVersion = data.isRowVersion ?? false;
    this.columnType = data.columnType;
    this.maxLength = data.maxLength;
    this.precision = data.precision;
    this.scale = data.scale;
    this.defaultValue = frozenCopy(data.defaultValue);
    this.defaultSql = data.defaultSql;
    this.generation = data.generation;
    this.isGeneratedOnUpdate = data.isGeneratedOnUpdate ?? false;
    this.computedColumnSql = data.computedColumnSql;
    this.values = frozenCopy(data.values);
    this.enumType = data.enumType;
    this.collation = data.collation;
    this.comment = data.comment;
    this.conversion = data.conversion;
    this.annotations = frozenAnnotations(data.annotations);
    this.rules = frozenCopy(data.rules) ?? NONE;
  }

  getValue(entity: object): unknown {
    this.#refuseShadow(`get(${shown(this.name)})`);
    return readMember(entity, this.name);
  }

  setValue(entity: object, value: unknown): void {
    this.#refuseShadow(`set(${shown(this.name)}, value)`);
    writeMember(entity, this.name, value);
  }

  #refuseShadow(call: string): void {
    if (!this.isShadow) return;
    const message = `${memberText(this)} is a shadow property, so the object does not hold its value. Call session.entry(entity).${call}.`;
    throw new ModelError([diagnostic('wrong-member-kind', this.declaringType.name, this.name, message)]);
  }
}
