import { isPlainObject } from '../../util/type-guards';
import type { AllowedValues, ValueConversion } from '../../values/scalar-type';
import { recordAnnotation } from '../facts/annotations';
import { recordSetting, type DeclarationSite } from '../facts/arguments';
import { enumValues } from '../facts/enum-values';
import type { AnnotationSettings, IndexSettings, MemberSettings } from '../facts/facts';
import type { PropertyAccessMode } from '../facts/property-access-mode';
import { byFluentCall, type Settings } from '../facts/setting';
import type { IndexBuilder, NavigationBuilder, PropertyBuilder } from './builders';

/** Records each fluent call as one setting. */
export class SettingsRecorder<Values> {
  constructor(
    protected readonly place: DeclarationSite,
    protected readonly settings: Settings<Values>,
  ) {}

  set<Name extends keyof Values>(name: Name, value: Values[Name], call: string): this {
    recordSetting(this.place, this.settings, name, byFluentCall(value, call));
    return this;
  }
}

/** Records the calls on a type or a member. */
export class AnnotatedRecorder<Values extends AnnotationSettings> extends SettingsRecorder<Values> {
  hasAnnotation(name: string, value: unknown): this {
    recordAnnotation(this.place, this.settings, name, byFluentCall(value, 'hasAnnotation()'));
    return this;
  }
}

export function flagCall(method: string, flag: boolean): string {
  return flag === false ? `${method}(false)` : `${method}()`;
}

export class PropertyRecorder extends AnnotatedRecorder<MemberSettings> implements PropertyBuilder {
  isRequired(flag = true): this {
    return this.set('isRequired', flag, flagCall('isRequired', flag));
  }

  isArray(flag = true): this {
    return this.set('isArray', flag, flagCall('isArray', flag));
  }

  hasColumnName(name: string): this {
    return this.set('column', name, 'hasColumnName()');
  }

  hasColumnType(sqlType: string): this {
    return this.set('columnType', sqlType, 'hasColumnType()');
  }

  hasMaxLength(length: number): this {
    return this.set('maxLength', length, 'hasMaxLength()');
  }

  hasPrecision(precision: number, scale?: number): this {
    this.set('precision', precision, 'hasPrecision()');
    return scale === undefined ? this : this.set('scale', scale, 'hasPrecision()');
  }

  hasDefaultValue(value: unknown): this {
    return this.set('defaultValue', value, 'hasDefaultValue()');
  }

  hasDefaultValueSql(sql: string): this {
    return this.set('defaultSql', sql, 'hasDefaultValueSql()');
  }

  valueGeneratedOnAdd(): this {
    return this.#setGeneration('valueGeneratedOnAdd()', { onAdd: true, onUpdate: false });
  }

  valueGeneratedOnAddOrUpdate(): this {
    return this.#setGeneration('valueGeneratedOnAddOrUpdate()', { onAdd: true, onUpdate: true });
  }

  valueGeneratedNever(): this {
    return this.#setGeneration('valueGeneratedNever()', { onAdd: false, onUpdate: false });
  }

  hasComputedColumnSql(sql: string): this {
    return this.set('computedColumnSql', sql, 'hasComputedColumnSql()');
  }

  isConcurrencyToken(flag = true): this {
    return this.set('isConcurrencyToken', flag, flagCall('isConcurrencyToken', flag));
  }

  isRowVersion(flag = true): this {
    return this.set('isRowVersion', flag, flagCall('isRowVersion', flag));
  }

  hasValues(...values: unknown[]): this {
    const listed = values.flatMap((value) => (isPlainObject(value) ? enumValues(value) : value));
    return this.set('values', listed as AllowedValues, 'hasValues()');
  }

  hasEnumType(name: string): this {
    return this.set('enumType', name, 'hasEnumType()');
  }

  hasCollation(name: string): this {
    return this.set('collation', name, 'hasCollation()');
  }

  hasComment(text: string): this {
    return this.set('comment', text, 'hasComment()');
  }

  hasConversion<Stored>(conversion: ValueConversion<never, Stored> | ValueConversion): this {
    this.set('conversion', conversion, 'hasConversion()');
    return conversion ? this.set('type', conversion.type, 'hasConversion({ type })') : this;
  }

  #setGeneration(call: string, { onAdd, onUpdate }: { onAdd: boolean; onUpdate: boolean }): this {
    return this.set('isGenerated', onAdd, call).set('isGeneratedOnUpdate', onUpdate, call);
  }
}

export class NavigationRecorder extends AnnotatedRecorder<MemberSettings> implements NavigationBuilder {
  isRequired(flag = true): this {
    return this.set('isRequired', flag, `navigation().${flagCall('isRequired', flag)}`);
  }

  hasField(field: string): this {
    return this.set('field', field, 'hasField()');
  }

  usePropertyAccessMode(mode: PropertyAccessMode): this {
    return this.set('accessMode', mode, 'usePropertyAccessMode()');
  }
}

export class IndexRecorder extends SettingsRecorder<IndexSettings> implements IndexBuilder {
  isUnique(flag = true): this {
    return this.set('isUnique', flag, flagCall('isUnique', flag));
  }

  hasDatabaseName(name: string): this {
    return this.set('name', name, 'hasDatabaseName()');
  }

  hasFilter(sql: string): this {
    return this.set('filter', sql, 'hasFilter()');
  }

  hasMethod(method: string): this {
    return this.set('method', method, 'hasMethod()');
  }
}
