"""All that a paper of your own needs, in one place. docs/adding-a-paper.md is the tutorial."""

from harepro.pipeline.article import Article
from harepro.pipeline.declare import after, available, checkpoint, data, exhibit, later, result, step
from harepro.pipeline.findings import Finding
from harepro.pipeline.parameters import BaseParameters, parameter
from harepro.publish.figures import Band, Bars, Figure, Line, Panel, Points, Rule
from harepro.publish.tables import Number, Section, Table
from harepro.support.caveats import NoAnswerError, caveat, tentatively
from harepro.support.errors import InputError

__all__ = [
    "Article", "Band", "Bars", "BaseParameters", "Figure", "Finding", "InputError", "Line", "NoAnswerError", "Number",
    "Panel", "Points", "Rule", "Section", "Table", "after", "available", "caveat", "checkpoint", "data", "exhibit",
    "later", "parameter", "result", "step", "tentatively",
]  # fmt: skip
