import type * as ClassValidator from 'class-validator';
import type * as Relata from 'relata';
import type * as Validation from 'relata/validation';

/** The rules that accept a missing value, or are no rules. Each of the others must make a property required. */
const LENIENT = ['Allow', 'IsEmpty', 'IsOptional', 'NotEquals', 'IsNotIn'];

describe.each(['class-validator', 'class-validator-0.14'])('%s', (packageName) => {
  let rules: typeof ClassValidator;
  let relata: typeof Relata;
  let validation: typeof Validation;

  beforeAll(() => {
    delete (globalThis as any).classValidatorMetadataStorage;
    jest.resetModules();
    rules = jest.requireActual(packageName);
    jest.doMock('class-validator', () => rules);
    relata = jest.requireActual('relata');
    validation = jest.requireActual('relata/validation');
  });

  function modelWith(...decorators: PropertyDecorator[]) {
    class Sample {
      @relata.Key() id!: number;
    }
    for (const decorate of decorators) decorate(Sample.prototype, 'value');
    const model = relata.buildModel({ entities: [Sample] });
    return { model, Sample, property: model.entityType(Sample).property('value') };
  }

  test('every built-in rule that rejects a missing value makes the property required', () => {
    const argumentOf: Record<string, unknown> = {
      IsEnum: { a: 'a' },
      IsIn: ['a'],
      IsNotIn: ['a'],
      IsInstance: Date,
    };
    const names = Object.keys(rules).filter((name) =>
      /^(Is|Min|Max|Array|Not|Contains|Equals|Length|Matches|Allow)[a-zA-Z\d]*$/.test(name),
    );
    const optional = names.filter((name) => {
      const rule = (rules as any)[name];
      const takesArgument = /^(Min|Max|Length|Equals|NotEquals|Array(Min|Max))/.test(name);
      return modelWith(rule(argumentOf[name] ?? (takesArgument ? 5 : undefined))).property.isNullable;
    });
    expect(names.length).toBeGreaterThan(100);
    expect(optional.sort()).toEqual(LENIENT.toSorted());
  });

  test('@IsOptional and @ValidateIf undo that, on either side', () => {
    expect(modelWith(rules.IsOptional(), rules.IsString()).property.isNullable).toBe(true);
    expect(
      modelWith(
        rules.IsString(),
        rules.ValidateIf(() => false),
      ).property.isNullable,
    ).toBe(true);
  });

  test('rules give types and lengths', () => {
    const typed = [
      rules.IsInt(),
      rules.IsNumber(),
      rules.IsUUID(),
      rules.IsDate(),
      rules.IsBoolean(),
      rules.IsEmail(),
      rules.IsDecimal(),
    ];
    expect(typed.map((rule) => modelWith(rule).property.type).join(' ')).toBe(
      'int float uuid datetime boolean string decimal',
    );
    expect(modelWith(rules.Length(1, 40), rules.MaxLength(30)).property.maxLength).toBe(30);
  });

  test('rules with groups or each map the member, and decide nothing', () => {
    const { property } = modelWith(rules.IsInt({ groups: ['create'] }), rules.MaxLength(3, { each: true }));
    expect(property).toMatchObject({ type: 'unknown', isNullable: true, maxLength: undefined });
  });

  test("relata's own decorators win", () => {
    const { property } = modelWith(
      rules.MaxLength(30),
      rules.IsOptional(),
      relata.Property({ maxLength: 50 }),
      relata.Required(),
    );
    expect(property).toMatchObject({ maxLength: 50, isNullable: false });
  });

  test('validation gives the messages that class-validator gives', () => {
    const { model, Sample } = modelWith(
      rules.Length(3, 9),
      rules.IsEmail({}, { message: '$property of $target: $value' }),
    );
    const sample = Object.assign(new Sample(), { value: 'x' });
    const issues = validation.validateEntity(model, sample);
    expect(Object.fromEntries(issues.map(({ rule, message }) => [rule, message]))).toEqual(
      rules.validateSync(sample)[0]!.constraints,
    );
  });
});
