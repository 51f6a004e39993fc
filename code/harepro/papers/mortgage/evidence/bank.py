"""The authors' estimates from bank accounts: how far income falls before a default (Figure 7)."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from harepro.datasets.tables import read_table
from harepro.numerics.arrays import Array
from harepro.support.errors import InputError

SHEET = "tbl_reg_ltv_mortgage"
#: The rows of that sheet: the estimate as a share of the payment, and its clustered standard error.
DISCLOSED = {
    "<100%": (-0.928068994274159, 0.00823581669963679),
    "101%-120%": (-0.860470542866791, 0.0117563346535033),
    "121%-140%": (-0.855895266441143, 0.0186517516599792),
    "141%+": (-0.918834963870793, 0.0207570559312837),
}


@dataclass(frozen=True)
class BankMoments:
    """The income change before default, in percent of the payment, by bin of loan-to-value."""

    percent: Array
    error: Array


def typed_bank_moments() -> BankMoments:
    return BankMoments(*100 * np.array(list(DISCLOSED.values())).T)


def read_bank_moments(path: Path) -> BankMoments:
    columns = ["Estimate", "Cluster.s.e."]
    table = read_table(path, columns, text=["labels"], sheet=SHEET)
    labels = ["".join(label.split()) for label in table["labels"]]
    if sorted(labels) != sorted(DISCLOSED):
        raise InputError(
            f"{path.name} has the labels {', '.join(labels[:8])}: it needs one row for each of {', '.join(DISCLOSED)}"
        )
    return BankMoments(*100 * table[columns].to_numpy()[[labels.index(label) for label in DISCLOSED]].T)
