import numpy as np

from harepro.publish.curves import curves_in, with_baseline
from harepro.publish.figures import Figure, Line, Panel
from harepro.publish.render import figure_rows
from harepro.publish.text import csv_bytes


def figure(x, y, y_range=None):
    return Figure([Panel("", "", "", [Line("a", x, y)], y_range=y_range)])


def kept(figure):
    rows, spans = figure_rows(figure)
    return curves_in(csv_bytes(rows), spans)


def test_a_nearly_flat_curve_keeps_its_shape():
    x, y = 2013 + np.arange(40) / 12, np.linspace(-12.8041, -12.8427, 40)
    [curve] = kept(original := figure(x, y))
    assert np.abs(curve.x - x).max() < 1e-3 * np.ptp(x) and np.abs(curve.y - y).max() < 1e-3 * np.ptp(y)
    assert with_baseline(original, [curve]) is original


def test_a_baseline_that_is_wholly_out_of_view_is_left_out():
    changed = figure([0, 1], [0.2, 0.8], y_range=(0, 1))
    assert with_baseline(changed, kept(figure([0, 1], [3, 4]))) is changed
    assert len(with_baseline(changed, kept(figure([0, 1], [0.5, 4]))).panels[0].series) == 2
