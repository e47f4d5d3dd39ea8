import { Compiler, type InsertNode } from '../../../sql';

export class PostgresCompiler extends Compiler {
  protected placeholder(number: number): string {
    return `$${number}`;
  }

  protected noLimit(): string {
    return 'ALL';
  }

  protected override insertedRows(node: InsertNode): string {
    if (!node.overridesIdentity) return super.insertedRows(node);
    return `(${this.list(node.columns)}) OVERRIDING SYSTEM VALUE VALUES ${this.expression(node.values)}`;
  }
}
