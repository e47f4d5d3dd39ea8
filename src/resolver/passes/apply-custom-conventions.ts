import {
  annotationsIn,
  checkArgument,
  recordAnnotation,
  strongerSetting,
  type AnnotationSettings,
  type DeclarationSite,
  type MemberSettings,
  type Mistake,
  type Setting,
  type Settings,
} from '../../declare';
import { frozenAnnotations } from '../../model';
import { getOrAdd } from '../../util/collections';
import type {
  Convention,
  ConventionEntityType,
  ConventionNavigation,
  ConventionProperty,
  ConventionRelationship,
} from '../convention';
import type { NavigationDraft, PropertyDraft, RelationshipDraft, TypeDraft } from '../drafts';
import { mistakeIn } from '../problems/types';
import type { Resolution } from '../resolution';
import { allNavigations, allProperties, tableOwnerOf } from '../type-drafts';
import { wouldBeRequired } from './decide-requiredness';

/**
 * Runs the user's conventions in order. They get views of the drafts, through which they can only add
 * settings.
 */
export function applyCustomConventions(resolution: Resolution): void {
  for (const convention of resolution.conventions) {
    const views = new ConventionViews(resolution, convention);
    const { types, relationships } = resolution;
    convention({
      entityTypes: types.map((type) => views.ofType(type)),
      properties: types.flatMap((type) => type.properties.map((property) => views.ofProperty(property))),
      navigations: types.flatMap((type) => type.navigations.map((each) => views.ofNavigation(each))),
      relationships: relationships
        .filter(({ isOwnership }) => !isOwnership)
        .map((draft) => views.ofRelationship(draft)),
    });
  }
}

type Setter<Values, View> = <Name extends keyof Values>(name: Name, value: Values[Name]) => View;

class ConventionViews {
  readonly #types = new Map<TypeDraft, ConventionEntityType>();
  readonly #properties = new Map<PropertyDraft, ConventionProperty>();
  readonly #navigations = new Map<NavigationDraft, ConventionNavigation>();

  constructor(
    private readonly resolution: Resolution,
    private readonly convention: Convention,
  ) {}

  ofType(type: TypeDraft): ConventionEntityType {
    return getOrAdd(this.#types, type, () => {
      const set = this.#setter(tableOwnerOf(type) === type ? type.settings : {}, () => view);
      const properties = (): ConventionProperty[] => allProperties(type).map((each) => this.ofProperty(each));
      const navigations = (): ConventionNavigation[] =>
        allNavigations(type).map((each) => this.ofNavigation(each));
      const view: ConventionEntityType = {
        name: type.name,
        class: type.class,
        isJoinEntity: type.isJoin,
        isOwned: type.ownedThrough !== undefined,
        get properties() {
          return properties();
        },
        get navigations() {
          return navigations();
        },
        get annotations() {
          return frozenAnnotations(annotationsIn(type.settings));
        },
        hasAnnotation: this.#annotator(type.settings, () => view),
        toTable: (table) => set('table', table),
        toSchema: (schema) => set('schema', schema),
      };
      return view;
    });
  }

  ofProperty(property: PropertyDraft): ConventionProperty {
    return getOrAdd(this.#properties, property, () => {
      // The declared settings may be shared, so the convention changes a copy.
      const settings: Settings<MemberSettings> = (property.settings = { ...property.settings });
      const set = this.#setter(settings, () => view);
      const view: ConventionProperty = {
        name: property.name,
        declaringType: this.ofType(property.declaringType),
        type: property.type,
        isArray: property.settings.isArray?.value ?? false,
        maxLength: sizeOf(property, 'maxLength'),
        precision: sizeOf(property, 'precision'),
        scale: sizeOf(property, 'scale'),
        isShadow: property.isShadow,
        isKey: property.isKey,
        isForeignKey: property.references !== undefined,
        get annotations() {
          return frozenAnnotations(annotationsIn(settings));
        },
        hasAnnotation: this.#annotator(settings, () => view),
        isRequired: (flag = true) => set('isRequired', flag),
        hasColumnName: (name) => set('column', name),
        hasColumnType: (sqlType) => set('columnType', sqlType),
        hasCollation: (name) => set('collation', name),
        hasMaxLength: (length) => set('maxLength', length),
        hasPrecision(precision, scale) {
          if (scale !== undefined) set('scale', scale);
          return set('precision', precision);
        },
        hasDefaultValue: (value) => set('defaultValue', value),
        hasDefaultValueSql: (sql) => set('defaultSql', sql),
        valueGeneratedNever: () => set('isGenerated', false),
        isConcurrencyToken: (flag = true) => set('isConcurrencyToken', flag),
      };
      return view;
    });
  }

  ofNavigation(navigation: NavigationDraft): ConventionNavigation {
    return getOrAdd(this.#navigations, navigation, () => {
      const settings: Settings<MemberSettings> = (navigation.settings = { ...navigation.settings });
      const view: ConventionNavigation = {
        kind: navigation.skip ? 'skip-navigation' : 'navigation',
        name: navigation.name,
        declaringType: this.ofType(navigation.declaringType),
        target: this.ofType(navigation.target),
        isCollection: navigation.isCollection,
        isOnDependent: navigation.relationship?.dependentToPrincipal === navigation,
        get annotations() {
          return frozenAnnotations(annotationsIn(settings));
        },
        hasAnnotation: this.#annotator(settings, () => view),
      };
      return view;
    });
  }

  ofRelationship(relationship: RelationshipDraft): ConventionRelationship {
    const set = this.#setter(relationship.settings, () => view);
    const view: ConventionRelationship = {
      kind: relationship.isUnique ? 'one-to-one' : 'one-to-many',
      principal: this.ofType(relationship.principal),
      dependent: this.ofType(relationship.dependent),
      foreignKey: relationship.foreignKey.map((property) => this.ofProperty(property)),
      get isOptional() {
        return !wouldBeRequired(relationship);
      },
      isRequired: (flag = true) => set('isRequired', flag),
      onDelete: (behavior) => set('deleteBehavior', behavior),
      onUpdate: (behavior) => set('updateBehavior', behavior),
      isDeferrable: (deferral = 'deferred') => set('deferral', deferral),
      hasConstraintName: (name) => set('constraintName', name),
    };
    return view;
  }

  #setter<Values, View>(settings: Settings<Values>, view: () => View): Setter<Values, View> {
    return (name, value) => {
      this.#record(value, (place, setting) => {
        if (checkArgument(place, name, setting)) settings[name] = strongerSetting(settings[name], setting);
      });
      return view();
    };
  }

  #annotator<View>(
    settings: Settings<AnnotationSettings>,
    view: () => View,
  ): (name: string, value: unknown) => View {
    return (name, value) => {
      this.#record(value, (place, setting) => recordAnnotation(place, settings, name, setting));
      return view();
    };
  }

  /** Gives `record` the value as a setting of this convention, and reports the mistakes that it finds. */
  #record<Value>(value: Value, record: (place: DeclarationSite, setting: Setting<Value>) => void): void {
    const reason = this.convention.name === '' ? 'a convention' : `the convention ${this.convention.name}`;
    const mistakes: Mistake[] = [];
    record({ facts: { mistakes } }, { value, source: 'custom convention', reason });
    for (const mistake of mistakes) this.resolution.report(mistakeIn(undefined, mistake));
  }
}

/** A property's own size, or else that of the nearest key that it refers to. */
function sizeOf(property: PropertyDraft, name: 'maxLength' | 'precision' | 'scale'): number | undefined {
  const chain = new Set([property]);
  for (const { settings, references } of chain) {
    if (settings[name]) return settings[name].value;
    if (references) chain.add(references);
  }
  return undefined;
}
