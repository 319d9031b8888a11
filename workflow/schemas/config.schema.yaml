$schema: https://json-schema.org/draft/2020-12/schema
description: >-
  The configuration of an scfsol study. docs/reference/configuration.md explains each key, and config/config.yaml holds
  the defaults. The names of models, checks and file options are checked by the library.
type: object
additionalProperties: false
properties:
  study:
    type: string
    pattern: "^[A-Za-z0-9][A-Za-z0-9_.-]*$"
    description: letters, digits, and after the first of them _ . or -
  raw_folder: {type: string, minLength: 1}
  use_raw_files: {type: boolean}
  use_reconstructed: {type: boolean}
  reproduce_papers: {type: boolean}
  use_thermoml: {type: boolean}
  thermoml_archive: {type: [string, "null"]}
  thermoml_dois: {type: [string, "null"]}
  thermoml_shards: {type: integer, minimum: 1, maximum: 1000}
  compounds: {type: [string, "null"]}
  files:
    type: object
    additionalProperties: {type: [object, "null"]}
  isotherm_tolerance_K: {type: number, minimum: 0}
  screening:
    type: object
    additionalProperties: false
    properties:
      exclude_sources: &names {type: array, items: {type: [string, number]}}
      keep_sources: *names
      exclude_checks: *names
      keep_checks: *names
  split:
    type: object
    additionalProperties: false
    properties:
      by: {enum: [isotherm, solute]}
  models: &models {type: array, minItems: 1, items: {type: string}}
  equations: {type: array, items: {type: string}}
  objective: {enum: [null, averr, aard, log]}
  weights: {enum: [none, null, uncertainty]}
  cross_validate: {type: boolean}
  score_molten: {type: boolean}
  correlation:
    type: object
    additionalProperties: false
    properties:
      origins:
        type: array
        minItems: 1
        items: {enum: [measured, reconstructed]}
      fusion_panel: {type: [boolean, "null"]}
      forms:
        type: object
        propertyNames: {enum: [vdw, rk, srk, pr, prsv, pt]}
        additionalProperties:
          type: object
          additionalProperties: false
          properties:
            C0: {enum: [linear, reciprocal, inverse-square, inverse-psi]}
            C1: {enum: [linear, inverse-root-psi, square-root, shifted-reciprocal]}
  mixtures:
    type: object
    additionalProperties: false
    properties:
      refit_k: {type: boolean}
      cosolvent_models: {type: array, items: {type: string}}
  vle:
    type: object
    additionalProperties: false
    properties:
      models: *models
      objectives:
        type: array
        minItems: 1
        items: {enum: [f1, f2, f3, f4, f5]}
      nrtl_alpha: {type: number, exclusiveMinimum: 0, maximum: 1}
      select: {enum: [all, asymmetric]}
      components: *names
  figures:
    type: object
    additionalProperties: false
    properties:
      format: {enum: [png, pdf, svg]}
      dpi: &dpi {type: integer, minimum: 50, maximum: 1200}
      system_dpi: *dpi
      per_system: {type: [boolean, "null"]}
      system_models: {type: array, maxItems: 7, items: {type: string}}
