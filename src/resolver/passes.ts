import { applyCustomConventions } from './passes/apply-custom-conventions';
import { checkAllowedValues } from './passes/check-allowed-values';
import { checkArrays } from './passes/check-arrays';
import { checkCollations } from './passes/check-collations';
import { checkEnumTypes } from './passes/check-enum-types';
import { checkKeylessTypes } from './passes/check-keyless-types';
import { checkUpdateBehaviors } from './passes/check-update-behaviors';
import { chooseDeleteBehaviors } from './passes/choose-delete-behaviors';
import { chooseDependents } from './passes/choose-dependents';
import { chooseValueGeneration } from './passes/choose-value-generation';
import { collectCheckConstraints } from './passes/collect-check-constraints';
import { collectSeedRows } from './passes/collect-seed-rows';
import { createDiscriminators } from './passes/create-discriminators';
import { createIndexes } from './passes/create-indexes';
import { createJoins } from './passes/create-joins';
import { decideRequiredness } from './passes/decide-requiredness';
import { declareFluentInverses } from './passes/declare-fluent-inverses';
import { discoverForeignKeys } from './passes/discover-foreign-keys';
import { discoverKeys } from './passes/discover-keys';
import { discoverTypes } from './passes/discover-types';
import { inheritKeyFacets, inheritKeyTypes } from './passes/inherit-from-principal-keys';
import { linkHierarchies } from './passes/link-hierarchies';
import { mapMembers } from './passes/map-members';
import { moveForeignKeysToNavigations } from './passes/move-foreign-keys-to-navigations';
import { nameColumns } from './passes/name-columns';
import { nameConstraints } from './passes/name-constraints';
import { nameTables } from './passes/name-tables';
import { pairByConvention } from './passes/pair-by-convention';
import { pairByFluentCalls } from './passes/pair-by-fluent-calls';
import { pairByInverseProperty } from './passes/pair-by-inverse-property';
import { prepareRowVersions } from './passes/prepare-row-versions';
import { relateOwnedTypes } from './passes/relate-owned-types';
import { warnOfUnsavableValues } from './passes/warn-of-unsavable-values';
import type { Resolution } from './resolution';

/** The rules, in the order in which they apply. Each runs once. */
export const PASSES: readonly ((resolution: Resolution) => void)[] = [
  // Types and members
  discoverTypes,
  linkHierarchies,
  declareFluentInverses,
  mapMembers,
  moveForeignKeysToNavigations,
  createDiscriminators,
  discoverKeys,
  checkKeylessTypes,

  // Pairing navigations with their inverses
  pairByFluentCalls,
  relateOwnedTypes,
  pairByInverseProperty,
  pairByConvention,

  // Relationships and their keys
  chooseDependents,
  createJoins,
  discoverForeignKeys,
  inheritKeyTypes,

  // Settings that depend on the keys and relationships
  applyCustomConventions,
  inheritKeyFacets,
  prepareRowVersions,
  decideRequiredness,
  chooseDeleteBehaviors,
  checkUpdateBehaviors,
  chooseValueGeneration,
  checkArrays,
  checkAllowedValues,
  checkEnumTypes,
  checkCollations,
  warnOfUnsavableValues,
  createIndexes,
  collectCheckConstraints,
  collectSeedRows,

  // Names in the database
  nameTables,
  nameColumns,
  nameConstraints,
];
