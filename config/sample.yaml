# The 822 papers of NIST's ThermoML Archive on which the manual's figures were measured. They were chosen
# for relevance, not at random. The archive is downloaded unless thermoml_archive names a local copy.
# Every key that is not here keeps its value from config.yaml.
study: sample

use_raw_files: false
use_reconstructed: false
use_thermoml: true
thermoml_dois: config/sample_dois.txt

vle:
  select: asymmetric
