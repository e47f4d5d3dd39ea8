import ts from 'typescript';
import { memberText, type Diagnostic, type EntityType, type Model } from '../../model';
import { locationOf } from '../locate';
import type { Project } from '../project';
import type { SourceClass } from '../reflect/find-classes';
import { checksForNull } from '../reflect/typed-program';
import type { Finding, Hint } from './findings';
import { navigationHints, unmappedNavigationHint } from './navigation-hints';
import { adviceForUnknownType, propertyHints } from './property-hints';
import { WrittenMembers, type WrittenMember } from './written-members';

/** Compares a model with the TypeScript types of its classes. */
export class TypeHints {
  readonly #members: WrittenMembers;
  /** The declarations of the model's classes. */
  readonly #mappedClasses: ReadonlySet<unknown>;

  constructor(
    private readonly project: Project,
    private readonly model: Model,
  ) {
    this.#members = new WrittenMembers(project.module, project.typedProgram);
    this.#mappedClasses = new Set(model.entityTypes.map((type) => this.#members.classOf(type)?.declaration));
  }

  all(): Finding[] {
    const { sources, settings } = this.project.module;
    const findings = this.model.entityTypes.flatMap((type) =>
      this.#members.of(type).flatMap((member) =>
        this.#hintsFor(type, member).map((hint): Finding => ({
          severity: 'hint',
          ...hint,
          entity: type.name,
          member: member.name,
          ...(member.declaration && locationOf(sources, member.declaration)),
        })),
      ),
    );
    // Without strictNullChecks, a type with no `| null` does not claim that the value is never null.
    return checksForNull(settings)
      ? findings
      : findings.filter(({ code }) => code !== 'nullability-mismatch');
  }

  /** Replaces the general advice for a property with no type by the exact line to write. */
  withExactAdvice(problem: Diagnostic): Diagnostic {
    const type = problem.code === 'unknown-type' ? this.model.findEntityType(problem.entity!) : undefined;
    const property = type?.findProperty(problem.member!);
    const member = type && this.#members.of(type).find(({ name }) => name === problem.member);
    const advice = property && member && !property.isShadow && adviceForUnknownType(property, member);
    return advice ? { ...problem, message: `${memberText(property)} has no known type. ${advice}` } : problem;
  }

  #hintsFor(type: EntityType, member: WrittenMember): Hint[] {
    const { name, written } = member;
    const property = type.findProperty(name);
    const navigation = type.findNavigation(name) ?? type.findSkipNavigation(name);
    let hints: (Hint | undefined)[] = [];
    if (property && !property.isShadow) hints = propertyHints(this.#members.checker, property, member);
    else if (navigation) hints = navigationHints(navigation, member);
    else if (
      written.kind === 'class' &&
      this.#isModelClass(written.class) &&
      !this.#members.isIgnored(member)
    ) {
      hints = [unmappedNavigationHint(type, member, written.class.name)];
    }
    return hints.filter((hint) => hint !== undefined);
  }

  /** A class that only this member leads to is not in the model, but its decorators show that it was meant to be. */
  #isModelClass({ declaration }: SourceClass): boolean {
    const hasKeyDecorator = declaration.members.some(
      (member) =>
        ts.canHaveDecorators(member) &&
        ts.getDecorators(member)?.some((decorator) => decorator.getText() === '@Key()'),
    );
    return hasKeyDecorator || this.#mappedClasses.has(declaration);
  }
}
