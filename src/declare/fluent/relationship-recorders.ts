import type { Deferral, DeleteBehavior, UpdateBehavior } from '../../model';
import { recordInvalidArgument, type DeclarationSite } from '../facts/arguments';
import type { JoinFacts, RelationshipSettings, RelationshipStatement } from '../facts/facts';
import { byFluentCall } from '../facts/setting';
import { flagCall, SettingsRecorder } from './member-recorders';
import { checkClass, checkName, toMemberName } from './recording';
import type { JoinOptions } from './relationship-builders';

/** Records a one-to-many's settings, or an ownership's. */
export class RelationshipRecorder extends SettingsRecorder<RelationshipSettings> {
  hasForeignKey(...properties: unknown[]): this {
    return this.set('foreignKey', properties.map(toMemberName), 'hasForeignKey()');
  }

  hasPrincipalKey(...properties: unknown[]): this {
    return this.set('principalKey', properties.map(toMemberName), 'hasPrincipalKey()');
  }

  isRequired(flag = true): this {
    return this.set('isRequired', flag, flagCall('isRequired', flag));
  }

  onDelete(behavior: DeleteBehavior): this {
    return this.set('deleteBehavior', behavior, 'onDelete()');
  }

  onUpdate(behavior: UpdateBehavior): this {
    return this.set('updateBehavior', behavior, 'onUpdate()');
  }

  isDeferrable(deferral: Deferral = 'deferred'): this {
    return this.set('deferral', deferral, 'isDeferrable()');
  }

  hasConstraintName(name: string): this {
    return this.set('constraintName', name, 'hasConstraintName()');
  }
}

class OneToOneRecorder extends RelationshipRecorder {
  constructor(
    place: DeclarationSite,
    private readonly statement: RelationshipStatement,
  ) {
    super(place, statement.settings);
  }

  override hasForeignKey(dependent: unknown, ...properties: unknown[]): this {
    if (!this.#pickEnd('dependent', dependent, 'hasForeignKey()')) return this;
    return properties.length > 0 ? super.hasForeignKey(...properties) : this;
  }

  override hasPrincipalKey(principal: unknown, ...properties: unknown[]): this {
    if (!this.#pickEnd('principal', principal, 'hasPrincipalKey()')) return this;
    return properties.length > 0 ? super.hasPrincipalKey(...properties) : this;
  }

  #pickEnd(end: 'dependent' | 'principal', entityClass: unknown, call: string): boolean {
    if (!checkClass(this.place, `The first argument of a one-to-one's ${call}`, entityClass)) return false;
    this.statement.ends[end] = byFluentCall(entityClass, call);
    return true;
  }
}

type RecordJoin = (options: JoinOptions<object>) => JoinFacts | undefined;

class ManyToManyRecorder {
  constructor(
    private readonly statement: RelationshipStatement,
    private readonly recordJoin: RecordJoin,
  ) {}

  usingEntity(options: JoinOptions<object>): this {
    const join = this.recordJoin(options);
    if (join) this.statement.joins.push(join);
    return this;
  }
}

/** Follows `hasOne` or `hasMany`. */
export class StatementRecorder {
  constructor(
    private readonly place: DeclarationSite,
    private readonly statement: RelationshipStatement,
    private readonly recordJoin: RecordJoin,
  ) {}

  withOne(inverse?: string): RelationshipRecorder {
    const { place, statement } = this;
    this.#setInverse('withOne()', inverse, false);
    if (statement.isCollection) return new RelationshipRecorder(place, statement.settings);
    return new OneToOneRecorder(place, statement);
  }

  withMany(inverse?: string): RelationshipRecorder | ManyToManyRecorder {
    const { place, statement } = this;
    this.#setInverse('withMany()', inverse, true);
    if (statement.isCollection) return new ManyToManyRecorder(statement, this.recordJoin);
    return new RelationshipRecorder(place, statement.settings);
  }

  #setInverse(call: string, navigation: string | undefined, isCollection: boolean): void {
    if (this.statement.inverse) {
      const problem = `${call} follows another with… call. Start each relationship with its own hasOne() or hasMany().`;
      recordInvalidArgument(this.place, problem);
    } else if (navigation === undefined || checkName(this.place, call, navigation)) {
      this.statement.inverse = { navigation, isCollection };
    }
  }
}
