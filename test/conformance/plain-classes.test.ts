import * as relata from 'relata';
import { reflected } from '../reflection/projects';
import { describeWithShared } from '../support/shared';
import { buildCase, readCases, type Case, type CaseDecorator, type CaseMember } from './cases';

const WRITTEN_TYPES: Record<string, string> = {
  int: 'Int',
  float: 'number',
  uuid: 'Uuid',
  decimal: 'Decimal',
  datetime: 'Date',
  binary: 'Uint8Array',
};

type Outcome = relata.Model | relata.ModelError;

function outcomeOf(build: () => relata.Model): Outcome {
  try {
    return build();
  } catch (error) {
    if (error instanceof relata.ModelError) return error;
    throw error;
  }
}

function summaryOf(outcome: Outcome) {
  const placesOf = (diagnostics: readonly relata.Diagnostic[]) =>
    diagnostics.map(({ code, entity }) => `${code} ${entity}`).sort();
  return outcome instanceof relata.ModelError
    ? { errors: placesOf(outcome.diagnostics) }
    : { ...outcome.toJSON(), warnings: placesOf(outcome.warnings) };
}

/**
 * Writes a member with no `@Property`, `@Navigation` or `@Required`. A required reference makes its foreign key
 * non-null, and in a plain class that key's own type has to say so.
 */
function memberSource(className: string, member: CaseMember, decorated: Outcome) {
  const property =
    decorated instanceof relata.ModelError
      ? undefined
      : decorated.findEntityType(className)?.findProperty(member.name);
  const isRequired =
    member.decorators.some(({ name }) => name === 'Required') || hasRequiredReference(property);
  const isPlainNumber = member.type === 'int' && (property?.isKey || property?.isForeignKey);
  const type = isPlainNumber ? 'number' : (WRITTEN_TYPES[member.type] ?? member.type);
  return member.isCollection
    ? `${member.name}: ${type}[] = [];`
    : `${member.name}${isRequired ? '!' : '?'}: ${type};`;
}

function hasRequiredReference(property: relata.Property | undefined) {
  return property?.isForeignKey && !property.isNullable && !property.isKey;
}

function sourceOf({ classes }: Case, decorated: Outcome) {
  const depthOf = (name: string | undefined): number =>
    name ? 1 + depthOf(classes.find((each) => each.name === name)!.base) : 0;
  return classes
    .toSorted((a, b) => depthOf(a.name) - depthOf(b.name))
    .map(
      ({ name, base, members }) =>
        `export class ${name}${base ? ` extends ${base}` : ''} { ${members.map((member) => memberSource(name, member, decorated)).join(' ')} }`,
    )
    .join('\n');
}

/** Applies what a type cannot say, such as `@Key` and `@InverseProperty`, and the case's fluent calls. */
function buildPlain(
  testCase: Case,
  classes: Record<string, any>,
  reflection: relata.Reflection,
  isRefused: boolean,
) {
  const decoratorOf = ({ name, args }: CaseDecorator) =>
    name === 'Index' ? relata.Index(args) : (relata as any)[name](...args);
  for (const { name, decorators, members } of testCase.classes) {
    for (const member of members) {
      // A refused case has no model to tell which foreign keys its required references have.
      const keepsRequired = isRefused && !member.isScalar;
      const kept = member.decorators.filter((decorator) => decorator.name !== 'Required' || keepsRequired);
      for (const decorator of kept) decoratorOf(decorator)(classes[name].prototype, member.name);
    }
    for (const decorator of decorators) decoratorOf(decorator)(classes[name]);
  }
  const scope = { ...classes, DeleteBehavior: relata.DeleteBehavior, shadow: relata.shadow };
  const configure = new Function('model', ...Object.keys(scope), testCase.configure.join(';\n'));
  return relata.buildModel({
    entities: testCase.classes.filter(({ isListed }) => isListed).map(({ name }) => classes[name]),
    reflection,
    configure: (builder) => configure(builder, ...Object.values(scope)),
  });
}

describeWithShared('written as plain classes', () => {
  test.each(['patterns', 'departures', 'random-models'])(
    'each of the %s gives the model that its decorated classes give',
    (file) => {
      const cases = readCases(file).map((testCase) => ({
        testCase,
        decorated: outcomeOf(() => buildCase(testCase).model),
      }));
      const namespaces = cases.map(
        ({ testCase, decorated }, position) =>
          `export namespace case${position} {\n${sourceOf(testCase, decorated)}\n}`,
      );
      const module = reflected(`import type { Decimal, Int, Uuid } from 'relata';\n${namespaces.join('\n')}`);
      const classes = module.reflection();

      expect(cases.length).toBeGreaterThan(0);
      cases.forEach(({ testCase, decorated }, position) => {
        const plain = outcomeOf(() =>
          buildPlain(
            testCase,
            module[`case${position}`],
            () => classes,
            decorated instanceof relata.ModelError,
          ),
        );
        expect({ name: testCase.name, ...summaryOf(plain) }).toEqual({
          name: testCase.name,
          ...summaryOf(decorated),
        });
      });
    },
  );
});
