import { createRequire } from 'node:module';
import { join } from 'node:path';
import * as relata from 'relata';
import { SHARED } from '../support/shared';

export const CONFORMANCE = join(SHARED, 'conformance');

const load = (file: string) => createRequire(__filename)(join(CONFORMANCE, 'lib', file));

export interface CaseDecorator {
  name: string;
  args: string[];
}

export interface CaseMember {
  name: string;
  type: string;
  isScalar: boolean;
  isCollection: boolean;
  decorators: CaseDecorator[];
}

export interface Case {
  name: string;
  classes: {
    name: string;
    base?: string;
    isListed: boolean;
    decorators: CaseDecorator[];
    members: CaseMember[];
  }[];
  configure: string[];
  given: string[];
  steps: string[];
  expected: string[];
}

export function readCases(name: string): Case[] {
  return load('notation.cjs').readCases(join(CONFORMANCE, 'cases', `${name}.cases`));
}

export function buildCase(testCase: Case): { model: relata.Model; classes: Record<string, new () => any> } {
  return load('models.cjs').buildCase(relata, testCase);
}
