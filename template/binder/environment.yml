name: @IMAGE@
channels:
  - conda-forge
dependencies:
  - python=3.11
  - make
  - pip
