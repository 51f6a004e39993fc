# Python and make are enough: the first make target installs the locked libraries into .venv.
name: harepro
channels:
  - conda-forge
dependencies:
  - python=3.11
  - make
  - pip
