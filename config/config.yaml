# The bundled study, and the defaults of every other. docs/reference/configuration.md explains each key.
study: bundled

raw_folder: data/raw
use_raw_files: true
use_reconstructed: true
reproduce_papers: true
use_thermoml: false
thermoml_archive: null
thermoml_dois: null
thermoml_shards: 4
compounds: data/raw/compounds.csv
files: {}

isotherm_tolerance_K: 0.9
screening:
  exclude_sources: []
  keep_sources: []
  exclude_checks: []
  keep_checks: []
split:
  by: isotherm

models:
  # The thesis's comparison
  - pr+vdw
  - pr+cubic
  - pr+rao
  - pr+nmr
  - pr+nmr-published
  - pt+vdw
  - pt+nmr
  - pt+nmr-published
  # Density correlations and Huron-Vidal
  - chrastil
  - chrastil-modified
  - del-valle
  - gordillo
  - mst
  - mst-modified
  - srk+hv
  - srk+hv-constant
  - pr+hv
  - pr+hv-constant
  # Cluster solvation, and the models that its paper compares it with
  - cluster3
  - cluster2
  - pr+vdw+system
  - pr+vdw2+system
  - pr+vdw+psub
  - pr+vdw+system+psub
  - pr+vdw2+system+psub
  # Further correlations that papers in this field report
  - kumar-johnston
  - bartle
  - sung-shim
  - bian
  - sodeifian
  - garlapati-madras
  - jafari-nejad
  - jouyban
  - adachi-lu
  # The solid from its melting data
  - pr+vdw+fusion
  - auto
equations: []
objective: null
weights: none
cross_validate: true
score_molten: false

correlation:
  origins: [measured, reconstructed]
  fusion_panel: null
  forms:
    pr: {C0: reciprocal, C1: inverse-root-psi}
    pt: {C0: inverse-psi, C1: shifted-reciprocal}

mixtures:
  refit_k: true
  cosolvent_models: [gonzalez, mst-cosolvent, jouyban-cosolvent, cluster3-cosolvent]

vle:
  models: [pr+ws, pr+vdw]
  objectives: [f1, f2, f3, f4, f5]
  nrtl_alpha: 0.3
  select: all
  components: []

figures:
  format: png
  dpi: 300
  system_dpi: 110
  per_system: null
  system_models: [auto, chrastil, pr+vdw, pr+vdw+system+psub, cluster3]
