# conda env create -f environment.yml && conda activate scfsol && pip install .
# A test keeps this list equal to pyproject.toml's.
name: scfsol
channels: [conda-forge, nodefaults]
dependencies:
  - python>=3.11
  - pip
  - pip:
      - chemicals>=1.5
      - coolprop>=7
      - filelock>=4
      - jinja2>=3.1
      - llvmlite>=0.45
      - lxml>=5
      - matplotlib>=3.11
      - numpy>=2.4.5
      - openpyxl>=3.1
      - pandas>=3
      - pandera>=0.30
      - platformdirs>=4
      - psutil>=6
      - pyarrow>=17
      - pyyaml>=6.0.3
      - rdkit>=2024.9
      - scipy>=1.15
      - snakemake>=9.11.5
      - snakemake-executor-plugin-cluster-generic>=1.0
      - snakemake-executor-plugin-slurm>=2.7.1
      - statsmodels>=0.14
      - thermo>=0.6
      - thermoml-io>=0.1.3
      - tqdm>=4.66
      - ugropy>=3.2
      - xlrd>=2
