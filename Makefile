# Every target sets up .venv on first use. Nothing here is newer than GNU make 3.81.
PYTHON = python3
PROFILE = latest

# The image sets HAREPRO_LAUNCHER, so that outputs get the right owner even where its entrypoint is cleared.
HAREPRO = $(HAREPRO_LAUNCHER) .venv/bin/python -m harepro
OUT_OPTION = $(if $(OUT),--out "$(OUT)")
JOBS_OPTION = $(if $(JOBS),--jobs $(JOBS))
# One paper runs as its plain script; several share one pool of workers.
RUN = $(if $(filter 1,$(words $(PAPER))),$(HAREPRO).papers.$(PAPER),$(HAREPRO) run $(PAPER)) $(OUT_OPTION) $(JOBS_OPTION)

# Some disks hide the .pth file through which .venv knows the code.
export PYTHONPATH = $(CURDIR)/code
unexport PYTHONSAFEPATH PYTHONHOME PYTHONDONTWRITEBYTECODE
.NOTPARALLEL:
.PHONY: help data comp-min comp-full comp-max docs archive verify all benchmark image portability test lint \
	notebook doctor reference clean environment dev-environment

help: ## show this list; targets take PAPER=ikc, JOBS=4, OUT=dir, PROFILE=full, PYTHON=python3.12
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-12s %s\n", $$1, $$2 }' Makefile

data: environment ## fetch and check every public input
	@$(HAREPRO) data $(PAPER)

comp-min: environment ## the main exhibits, with no download, and the verdicts
	@$(RUN) --profile min

comp-full: environment ## every exhibit at full size, estimation included
	@$(RUN) --profile full

comp-max: environment ## comp-full and the robustness appendices that re-estimate
	@$(RUN) --profile max

docs: environment ## the replication report on the last run: PDF, web page and README
	@$(HAREPRO) docs $(PAPER) --profile $(PROFILE) $(OUT_OPTION)

archive: environment ## one zip of the last run's outputs and reports
	@$(HAREPRO) archive $(PAPER) --profile $(PROFILE) $(OUT_OPTION)

verify: environment ## hash the outputs of the last run, and give the verdicts
	@$(HAREPRO) verify $(PAPER) --profile $(PROFILE) $(OUT_OPTION)

all: data comp-full docs verify ## data, comp-full, docs and verify

benchmark: environment ## time a run from empty caches, and write a record to submit
	@$(HAREPRO) benchmark --profile $(PROFILE:latest=min) $(addprefix --paper ,$(PAPER)) $(OUT_OPTION) $(JOBS_OPTION)

image: ## build the container image with docker, podman or buildah
	@sh docker/build

portability: environment ## compare checksums with those of three emulated processors (slow)
	@.venv/bin/python ci/portability.py $(PAPER) $(JOBS_OPTION)

test: dev-environment ## run the tests
	@.venv/bin/python -m pytest --numprocesses $(or $(JOBS),auto) --maxprocesses 8 --dist loadfile

lint: dev-environment ## ruff, mypy, import-linter and the lint of portable arithmetic
	@sh ci/lint

notebook: ## open the example notebook in JupyterLab
	@$(PYTHON) ci/environment.py notebook
	@.venv/bin/python -m jupyterlab examples/questions.ipynb

doctor: environment ## will this host give the reference bits? what is missing?
	@$(HAREPRO) doctor

reference: environment ## for maintainers: make the last run the reference
	@$(HAREPRO) reference $(PAPER) --profile $(PROFILE) $(OUT_OPTION)

clean: environment ## delete the outputs and the cache that harepro wrote
	@$(HAREPRO) clean --cache $(OUT_OPTION)

environment:
	@$(PYTHON) ci/environment.py run

dev-environment:
	@$(PYTHON) ci/environment.py dev
