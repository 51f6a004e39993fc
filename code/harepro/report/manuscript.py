"""KEY-results.tex, which gives an author's manuscript the macro `\\result[DECIMALS]{ID}`."""

import re

from harepro.report.view import Chapter

MOST_DECIMALS = 6

MACROS = r"""% Written by harepro at every run. \input it, and write \result{ID} or \result[DECIMALS]{ID}.
\ifdefined\harepropick\else
\def\harepronumber#1#2{\expandafter\gdef\csname harepro:\detokenize{#1}\endcsname{#2}}
\def\harepropick#1#2{\ifcase#2 #1\else\PackageError{harepro}{A result has at most MOST decimals}{}\fi}
\DeclareRobustCommand\result[2][2]{%
  \ifcsname harepro:\detokenize{#2}\endcsname
    \ifcsname harepro-caveat:\detokenize{#2}\endcsname\PackageWarning{harepro}{\detokenize{#2} has a caveat}\fi
    \ensuremath{\expandafter\expandafter\expandafter\harepropick
      \expandafter\expandafter\expandafter{\csname harepro:\detokenize{#2}\endcsname}{#1}}%
  \else\PackageError{harepro}{This run has no result \detokenize{#2}}{harepro list shows the ids.}\fi}
\fi
""".replace("MOST", str(MOST_DECIMALS))


def results_tex(chapter: Chapter) -> bytes:
    """An id with a character that TeX would read as markup is left out."""
    lines = [r"\PackageWarning{harepro}{These results are not of a standard, sound run}"] * bool(chapter.warnings)
    for name, value in chapter.verdicts.results.items():
        if re.fullmatch(r"[\w.=+,:/-]+", name, re.ASCII):
            spelt = (f"{value:z,.{decimals}f}".replace(",", "{,}") for decimals in range(MOST_DECIMALS + 1))
            lines.append(r"\harepronumber{%s}{%s}" % (name, r"\or ".join(spelt)))  # noqa: UP031
            if chapter.has_caveat(name):
                lines.append(rf"\expandafter\gdef\csname harepro-caveat:\detokenize{{{name}}}\endcsname{{}}")
    return (MACROS + "%\n".join(lines) + "%\n").encode()
