import { checkArgument, checkOptions, recordInvalidArgument, type DeclarationSite } from '../facts/arguments';
import { newTypeFacts, type JoinFacts, type RelationshipStatement, type TypeFacts } from '../facts/facts';
import { byFluentCall } from '../facts/setting';
import type { EntityBuilder } from './builders';
import { checkClass, type Recording } from './recording';
import type { JoinOptions } from './relationship-builders';

export type BuilderFor = (facts: TypeFacts) => EntityBuilder<object>;

/** Records one `usingEntity` call. */
export function recordJoin(
  recording: Recording,
  place: DeclarationSite,
  options: JoinOptions<object>,
  builderFor: BuilderFor,
): JoinFacts | undefined {
  const given = checkOptions(place, 'usingEntity()', options, [
    'entity',
    'name',
    'toSource',
    'toTarget',
    'configure',
  ]);
  const { entity, name } = given;
  if ('entity' in given && !checkClass(place, 'usingEntity({ entity })', entity)) return undefined;
  if (name !== undefined && !checkArgument(place, 'name', byFluentCall(name, 'usingEntity({ name })'))) {
    return undefined;
  }

  const facts = entity ? recording.factsOf(entity) : newTypeFacts();
  if (entity && name !== undefined) facts.settings.name = byFluentCall(name, 'usingEntity({ name })');
  const builder = builderFor(facts);

  const recordEnd = (option: 'toSource' | 'toTarget'): RelationshipStatement | undefined => {
    const declare = given[option];
    if (!declare) return undefined;
    const countBefore = facts.statements.length;
    declare(builder);
    const statement = facts.statements[countBefore];
    if (statement && !statement.isCollection && statement.inverse?.isCollection) return statement;
    const problem = `usingEntity({ ${option} }) declares no many-to-one. Write (join) => join.hasOne(…).withMany(…).`;
    recordInvalidArgument(place, problem);
    return undefined;
  };

  const join = {
    entityClass: entity,
    name,
    facts,
    toSource: recordEnd('toSource'),
    toTarget: recordEnd('toTarget'),
  };
  given.configure?.(builder);
  return join;
}
