import { newTypeFacts } from '../facts/facts';
import type { ModelBuilder } from './builders';
import { entityBuilder } from './entity-recorder';
import { checkClass, Recording } from './recording';

/** Runs the user's `configure` function, and records its calls. */
export function recordConfiguration(configure: ((builder: ModelBuilder) => unknown) | undefined): Recording {
  const recording = new Recording();
  configure?.({
    entity(entityClass) {
      const isValid = checkClass({ facts: recording }, 'builder.entity()', entityClass);
      return entityBuilder(recording, isValid ? recording.factsOf(entityClass) : newTypeFacts());
    },
  });
  return recording;
}
