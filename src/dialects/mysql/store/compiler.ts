import { Compiler, constant, type InsertNode, type Statement, type UpdateNode } from '../../../sql';
import { mysql } from '../schema/dialect';
import type { MysqlServer } from '../schema/server';
import { sqlParameter } from './literals';

export class MysqlCompiler extends Compiler {
  constructor(private readonly server: MysqlServer) {
    super(mysql.quote);
  }

  protected placeholder(): string {
    return '?';
  }

  protected noLimit(): string {
    return '18446744073709551615';
  }

  protected override whole(node: Statement): string {
    const text = super.whole(node);
    return this.needsUtc ? this.server.withSetting(text, "time_zone = '+00:00'") : text;
  }

  /** Older versions of mysql2 take a `?` inside quotes for a placeholder too. They do not look inside a parameter. */
  protected override userText(text: string): string {
    return text.includes('?') ? this.expression(constant(sqlParameter(text))) : text;
  }

  protected override insertedRows(node: InsertNode): string {
    return node.columns.length === 0 ? '() VALUES ()' : super.insertedRows(node);
  }

  /** An `UPDATE` has no `FROM`, so the new values are joined to the table. */
  protected override update(node: UpdateNode): string {
    const { table, source, set, where } = node;
    if (!source) return super.update(node);
    const joined = `${this.expression(source)} STRAIGHT_JOIN ${this.expression(table)}`;
    return `UPDATE ${joined} ON ${this.list(where, ' AND ')} SET ${this.assignments(set, table.alias)}`;
  }
}
