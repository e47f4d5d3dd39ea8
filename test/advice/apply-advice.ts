import { buildModel, ModelError, type BuildOptions, type Diagnostic, type Model } from 'relata';
import { runSource } from '../reflection/projects';

/** A user's program: one class on each line, and the statements of `configure`. */
export interface Program {
  readonly classes: string;
  readonly calls?: string;
  readonly reflection?: (classes: any) => BuildOptions['reflection'];
}

export function build({ classes, calls = '', reflection }: Program): {
  model?: Model;
  problems: readonly Diagnostic[];
} {
  const source = `import { Entity, ForeignKey, Index, InverseProperty, Key, Navigation, NotMapped, OnDelete, Owned, Property, Required, shadow, type Ref } from 'relata';
    ${classes.replaceAll('class ', 'export class ')}
    export function configure(builder) { ${calls} }`;
  const { configure, ...exported } = runSource(source, { emitDecoratorMetadata: true });
  try {
    const model = buildModel({
      entities: Object.values(exported),
      configure,
      reflection: reflection?.(exported),
    });
    return { model, problems: model.warnings };
  } catch (error) {
    if (error instanceof ModelError) return { problems: error.diagnostics };
    throw error;
  }
}

const ARGUMENTS = String.raw`\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)`;
const DECORATOR = new RegExp(
  String.raw`(Remove )?(@\w+)(${ARGUMENTS}) (?:on|from) (?:it\b|(\w+)\.(\w+))`,
  'g',
);
const STATEMENT = new RegExp(String.raw`builder(?:\.\w+${ARGUMENTS})+`, 'g');
const JOIN_END = new RegExp(String.raw`to(?:Source|Target): \(join\) => join(?:\.\w+${ARGUMENTS})+`, 'g');

export interface Choice {
  /** The part of the message that offers it. */
  readonly text: string;
  readonly program: Program;
}

/** Every way to fix the program that the message offers. `filler` is written where the message has `…`. */
export function choicesIn(problem: Diagnostic, program: Program, filler = ''): Choice[] {
  const lines = problem.message.replaceAll('…', filler).split('\n');
  const offers = lines.length > 1 ? lines.slice(1) : lines[0]!.split(/\. (?=[A-Z])|, or /).slice(1);
  return offers
    .map((text) => ({ text, program: applyAll(text, problem, program) }))
    .filter(
      (choice) =>
        choice.program.classes !== program.classes || choice.program.calls !== (program.calls ?? ''),
    );
}

function applyAll(text: string, problem: Diagnostic, program: Program): Program {
  let { classes, calls = '' } = program;
  for (const [, isRemoval, name, args, entity = problem.entity, member = problem.member] of text.matchAll(
    DECORATOR,
  )) {
    classes = withDecorator(classes, entity!, member!, name!, isRemoval ? '' : `${name}${args} `);
  }
  for (const [statement] of text.matchAll(STATEMENT)) calls += `;${statement}`;
  for (const [option] of text.matchAll(JOIN_END)) calls = calls.replace('usingEntity({', `$& ${option},`);
  return { ...program, classes, calls };
}

/** Replaces a member's decorator of that name, or adds it. */
function withDecorator(classes: string, entity: string, member: string, name: string, decorator: string) {
  const declaration = new RegExp(
    String.raw`(class ${entity}\b.*?)((?:@\w+${ARGUMENTS} )*)(\b${member}[!?]?:)`,
  );
  expect(classes).toMatch(declaration);
  return classes.replace(
    declaration,
    (_, before, decorators: string, rest) =>
      before + decorator + decorators.replace(new RegExp(`${name}${ARGUMENTS} `), '') + rest,
  );
}
