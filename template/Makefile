# Every target sets up .venv on first use. Nothing here is newer than GNU make 3.81.
PYTHON = python3
PROFILE = latest

# The image sets HAREPRO_LAUNCHER, so that outputs get the right owner even where its entrypoint is cleared.
HAREPRO = $(HAREPRO_LAUNCHER) .venv/bin/python -P -m harepro
OUT_OPTION = $(if $(OUT),--out "$(OUT)")
RUN_OPTIONS = $(OUT_OPTION) $(if $(JOBS),--jobs $(JOBS))

unexport PYTHONPATH PYTHONSAFEPATH PYTHONHOME PYTHONDONTWRITEBYTECODE
.NOTPARALLEL:
.PHONY: help data comp-min comp-full comp-max docs archive verify all reference portability benchmark image test lock \
	doctor clean environment dev-environment

help: ## show this list; targets take JOBS=4, OUT=dir, PROFILE=full, PYTHON=python3.12
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-12s %s\n", $$1, $$2 }' Makefile

data: environment ## fetch and check the inputs of sources.csv
	@$(HAREPRO) data .

comp-min: environment ## the main exhibits, with no download
	@$(HAREPRO) run . --profile min $(RUN_OPTIONS)

comp-full: environment ## every exhibit
	@$(HAREPRO) run . --profile full $(RUN_OPTIONS)

comp-max: environment ## comp-full, and the findings at finer settings
	@$(HAREPRO) run . --profile max $(RUN_OPTIONS)

docs: environment ## the report on the last run: PDF, web page and the data editors' README
	@$(HAREPRO) docs . --profile $(PROFILE) $(OUT_OPTION)

archive: environment ## one zip of the last run's outputs and reports
	@$(HAREPRO) archive . --profile $(PROFILE) $(OUT_OPTION)

verify: environment ## hash the outputs of the last run, and give the verdicts
	@$(HAREPRO) verify . --profile $(PROFILE) $(OUT_OPTION)

all: data comp-full docs verify ## data, comp-full, docs and verify

reference: environment ## make the last run the reference, which later ones must equal
	@$(HAREPRO) reference . --profile $(PROFILE) $(OUT_OPTION)

portability: environment ## would the bytes be the same on any host? which lines stand in the way?
	@$(HAREPRO) portable . --profile $(PROFILE:latest=min)

benchmark: environment ## time a run from empty caches
	@$(HAREPRO) benchmark --paper . --profile $(PROFILE:latest=min) $(RUN_OPTIONS)

image: ## build the container image with docker, podman or buildah
	@IMAGE=@IMAGE@ CODE='*.py' sh docker/build

test: dev-environment ## run the tests
	@.venv/bin/python -P -m pytest

lock: environment ## lock and install the libraries of requirements.in
	@sh ci/lock
	@$(PYTHON) ci/environment.py run

doctor: environment ## describe this host, and say what is missing
	@$(HAREPRO) doctor .

clean: environment ## delete the outputs and the cache that harepro wrote
	@$(HAREPRO) clean --cache $(OUT_OPTION)

environment:
	@$(PYTHON) ci/environment.py run

dev-environment:
	@$(PYTHON) ci/environment.py dev
