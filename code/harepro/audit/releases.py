"""What earlier releases judged by, so that the outputs that they stored keep their verdicts when numbers move.

released/VERSION/fingerprint.json         the reference fingerprint
released/VERSION/ill_conditioned.json     each paper's allowances
released/VERSION/KEY/                     its targets, deviations, sources and reference/, as in the paper's record/
"""

import json
from dataclasses import replace
from pathlib import Path
from typing import Any

from harepro import __version__
from harepro.pipeline.plan import Paper

RELEASED = Path(__file__).with_name("released")


def release_folder(version: str) -> Path | None:
    """None for this version, and for one that we know nothing of."""
    return next((each for each in RELEASED.glob("*/") if each.name == version != __version__), None)


def as_released(paper: Paper[Any], version: str) -> Paper[Any]:
    """The paper with that version's targets, references and allowances, if it had any."""
    release = release_folder(version)
    if release is None or not (release / paper.key).is_dir():
        return paper
    allowances = json.loads((release / "ill_conditioned.json").read_bytes())[paper.key]
    return replace(paper, folder=release / paper.key, ill_conditioned=allowances)
