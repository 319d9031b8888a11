# NIST's ThermoML Archive, downloaded unless thermoml_archive names a local .tgz or folder.
# Every key that is not here keeps its value from config.yaml.
study: thermoml

use_raw_files: false
use_reconstructed: false
use_thermoml: true

vle:
  select: asymmetric
