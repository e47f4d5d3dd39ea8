import { Compiler } from '../../../sql';

export class SqliteCompiler extends Compiler {
  protected placeholder(): string {
    return '?';
  }

  protected noLimit(): string {
    return '-1';
  }

  /** A transaction that writes has the whole database to itself. */
  protected override lock(): string {
    return '';
  }
}
