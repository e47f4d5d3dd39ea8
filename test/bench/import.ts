/* eslint-disable @typescript-eslint/no-require-imports -- The load is what is timed. */
import assert from 'node:assert/strict';

export function sample({ name }: { name: string }) {
  const start = performance.now();
  const { Entity } = require(name);
  const time = performance.now() - start;
  assert.equal(typeof Entity, 'function');
  return { time };
}
