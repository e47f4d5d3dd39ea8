import type { IndexPartData } from '../../model';
import { isPlainObject } from '../../util/type-guards';
import type { ScalarType } from '../../values/scalar-type';
import { checkArgument, isName, recordSetting, type DeclarationSite } from '../facts/arguments';
import {
  memberFacts,
  newTypeFacts,
  type IndexFact,
  type MemberSettings,
  type OwnershipFacts,
  type RelationshipStatement,
  type TypeFacts,
  type TypeSettings,
} from '../facts/facts';
import { readIndexParts } from '../facts/index-parts';
import { byFluentCall, type Setting, type Settings } from '../facts/setting';
import type { DiscriminatorBuilder, EntityBuilder } from './builders';
import { recordJoin, type BuilderFor } from './join-recorder';
import {
  AnnotatedRecorder,
  flagCall,
  IndexRecorder,
  NavigationRecorder,
  PropertyRecorder,
} from './member-recorders';
import { checkClass, checkName, toMemberName, type Recording } from './recording';
import { RelationshipRecorder, StatementRecorder } from './relationship-recorders';

type ConfigureOwned = (owned: OwnedRecorder) => unknown;

/** The one implementation of `EntityBuilder`, whose type parameters exist only for the compiler. */
export function entityBuilder<T extends object>(recording: Recording, facts: TypeFacts): EntityBuilder<T> {
  return new EntityRecorder(recording, facts) as unknown as EntityBuilder<T>;
}

class EntityRecorder extends AnnotatedRecorder<TypeSettings> {
  constructor(
    private readonly recording: Recording,
    private readonly facts: TypeFacts,
  ) {
    super({ facts }, facts.settings);
  }

  toTable(table: string, schema?: string): this {
    return this.#storeIn('toTable()', table, schema).set('isView', false, 'toTable()');
  }

  toView(view: string, schema?: string): this {
    return this.#storeIn('toView()', view, schema).set('isView', true, 'toView()');
  }

  hasNoKey(): this {
    return this.set('isKeyless', true, 'hasNoKey()');
  }

  isAbstract(flag = true): this {
    return this.set('isAbstract', flag, flagCall('isAbstract', flag));
  }

  hasKey(...properties: unknown[]): this {
    const key = this.#mapProperties(properties, 'hasKey()', { ...this.place, isAboutPrimaryKey: true });
    if (key) this.facts.settings.primaryKey = key;
    return this.set('isKeyless', false, 'hasKey()');
  }

  hasAlternateKey(...properties: unknown[]): this {
    const key = this.#mapProperties(properties, 'hasAlternateKey()');
    if (key) this.facts.alternateKeys.push(key);
    return this;
  }

  hasKeyName(name: string, ...properties: unknown[]): this {
    const names = properties.length > 0 ? this.#mapProperties(properties, 'hasKeyName()')?.value : [];
    if (checkArgument(this.place, 'name', byFluentCall(name, 'hasKeyName()')) && names) {
      this.facts.keyNames.push({ name, properties: names });
    }
    return this;
  }

  hasCheckConstraint(name: string, sql: string): this {
    const isValid =
      checkArgument(this.place, 'name', byFluentCall(name, 'hasCheckConstraint()')) &&
      checkArgument(this.place, 'checkSql', byFluentCall(sql, `hasCheckConstraint('${name}', sql)`));
    if (isValid) this.facts.checkConstraints.push({ name, sql });
    return this;
  }

  hasIndex(...given: unknown[]): IndexRecorder {
    const withNames = given.flat().map((part) => this.#mapIndexPart(part));
    const parts = readIndexParts(this.place, byFluentCall(withNames, 'hasIndex()'));
    const settings: IndexFact['settings'] = {};
    if (parts) this.facts.indexes.push({ parts, settings });
    return new IndexRecorder(this.place, settings);
  }

  hasComment(text: string): this {
    return this.set('comment', text, 'hasComment()');
  }

  ignore(...members: unknown[]): this {
    for (const member of members) this.#member(member, 'ignore()').isIgnored = byFluentCall(true, 'ignore()');
    return this;
  }

  hasData(...rows: unknown[]): this {
    for (const row of rows.flat()) this.facts.seedRows.push(row);
    return this;
  }

  hasDiscriminator(property: unknown): DiscriminatorBuilder<object> {
    const [name] = this.#mapProperties([property], 'hasDiscriminator()')?.value ?? [];
    if (name !== undefined) this.set('discriminator', name, 'hasDiscriminator()');
    const builder: DiscriminatorBuilder<object> = {
      hasValue: (entityClass, value) => {
        if (!checkClass(this.place, 'hasValue()', entityClass)) return builder;
        const { settings } = this.recording.factsOf(entityClass);
        recordSetting(this.place, settings, 'discriminatorValue', byFluentCall(value, 'hasValue()'));
        return builder;
      },
    };
    return builder;
  }

  property(property: unknown, type?: ScalarType): PropertyRecorder {
    const recorder = new PropertyRecorder(this.#placeOf(property), this.#mapProperty(property, 'property()'));
    return type === undefined ? recorder : recorder.set('type', type, 'property(name, type)');
  }

  navigation(name: unknown): NavigationRecorder {
    const recorder = new NavigationRecorder(this.#placeOf(name), this.#member(name, 'navigation()'));
    return recorder.set('isNavigation', true, 'navigation()');
  }

  hasOne(navigationOrClass: unknown, navigation?: string): StatementRecorder {
    return this.#startStatement('hasOne()', false, navigationOrClass, navigation);
  }

  hasMany(navigationOrClass: unknown, navigation?: string): StatementRecorder {
    return this.#startStatement('hasMany()', true, navigationOrClass, navigation);
  }

  ownsOne(owned: unknown, navigation: unknown, configure?: ConfigureOwned): this {
    return this.#own('ownsOne()', false, owned, navigation, configure);
  }

  ownsMany(owned: unknown, navigation: unknown, configure?: ConfigureOwned): this {
    return this.#own('ownsMany()', true, owned, navigation, configure);
  }

  #storeIn(call: string, table: string, schema: string | undefined): this {
    this.set('table', table, call);
    return schema === undefined ? this : this.set('schema', schema, call);
  }

  #startStatement(call: string, isCollection: boolean, first: unknown, second?: string): StatementRecorder {
    const isByName = typeof first === 'string';
    const navigation = isByName ? first : second;
    const place = this.#placeOf(navigation);
    const target = !isByName && checkClass(place, call, first) ? first : undefined;
    const statement: RelationshipStatement = {
      call: byFluentCall(undefined, call),
      navigation,
      isCollection,
      target,
      settings: {},
      ends: {},
      joins: [],
    };
    const isValid = (isByName || target) && (navigation === undefined || checkName(place, call, navigation));
    if (isValid) this.facts.statements.push(statement);
    if (isValid && navigation !== undefined) this.#mapNavigation(navigation, call, target, isCollection);

    const builderFor: BuilderFor = (facts) => entityBuilder(this.recording, facts);
    return new StatementRecorder(place, statement, (options) =>
      recordJoin(this.recording, place, options, builderFor),
    );
  }

  #own(
    call: string,
    isCollection: boolean,
    owned: unknown,
    navigation: unknown,
    configure?: ConfigureOwned,
  ): this {
    if (!checkClass(this.#placeOf(navigation), call, owned)) return this;
    this.recording.ownedClasses.add(owned);
    const settings = this.#mapNavigation(navigation, call, owned, isCollection);
    settings.ownership ??= byFluentCall({ facts: newTypeFacts(), settings: {} }, call);
    configure?.(new OwnedRecorder(this.recording, settings.ownership.value));
    return this;
  }

  #mapNavigation(
    name: unknown,
    call: string,
    target: unknown,
    isCollection: boolean,
  ): Settings<MemberSettings> {
    const settings = this.#member(name, call);
    settings.isIgnored = byFluentCall(false, call);
    settings.isNavigation = byFluentCall(true, call);
    if (target) settings.target = byFluentCall(() => (isCollection ? [target] : target), call);
    return settings;
  }

  #mapProperties(
    properties: unknown[],
    call: string,
    place = this.place,
  ): Setting<readonly string[]> | undefined {
    const names = byFluentCall(
      properties.map((property) => toMemberName(property).name),
      call,
    );
    if (!checkArgument(place, 'properties', names)) return undefined;
    for (const property of properties) this.#mapProperty(property, call);
    return names;
  }

  /** Maps the part's property, if it has one, and returns the part with that property's plain name. */
  #mapIndexPart(part: unknown): unknown {
    const hasOptions = isPlainObject(part) && !toMemberName(part).isShadow;
    const property = hasOptions ? (part as IndexPartData).property : part;
    const { name } = toMemberName(property);
    if (isName(name)) this.#mapProperty(property, 'hasIndex()');
    return hasOptions ? { ...part, property: name } : name;
  }

  #mapProperty(property: unknown, call: string): Settings<MemberSettings> {
    const { name, isShadow } = toMemberName(property);
    const settings = this.#member(name, call);
    settings.isIgnored = byFluentCall(false, call);
    settings[isShadow ? 'isShadow' : 'isScalar'] = byFluentCall(true, call);
    return settings;
  }

  /**
   * Returns a member's settings. For an invalid name it returns settings that are discarded, so that the
   * chain of calls can continue.
   */
  #member(name: unknown, call: string): Settings<MemberSettings> {
    return checkName(this.place, call, name) ? memberFacts(this.facts, name) : {};
  }

  #placeOf(member: unknown): DeclarationSite {
    const { name } = toMemberName(member);
    return { facts: this.facts, member: typeof name === 'string' ? name : undefined };
  }
}

class OwnedRecorder extends EntityRecorder {
  constructor(
    recording: Recording,
    private readonly ownership: OwnershipFacts,
  ) {
    super(recording, ownership.facts);
  }

  withOwner(navigation?: string): RelationshipRecorder {
    if (navigation !== undefined && checkName(this.place, 'withOwner()', navigation)) {
      this.ownership.ownerNavigation = navigation;
    }
    return new RelationshipRecorder(this.place, this.ownership.settings);
  }
}
