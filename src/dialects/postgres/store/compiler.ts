import { Compiler, type InsertNode } from '../../../sql';

export class PostgresCompiler extends Compiler {
  protected placeholder(number: number): string {
    return `$${number}`;
  }

  protected noLimit(): string {
    return 'ALL';
  }

  /** The lock that an `UPDATE` takes. `FOR UPDATE` would also hold up the insert of any row that refers to this one. */
  protected override lock(): string {
    return ' FOR NO KEY UPDATE';
  }

  protected override insertedRows(node: InsertNode): string {
    if (!node.overridesIdentity) return super.insertedRows(node);
    return `(${this.list(node.columns)}) OVERRIDING SYSTEM VALUE VALUES ${this.expression(node.values)}`;
  }
}
